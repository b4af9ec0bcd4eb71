"""Prints the memory rate of `ime` and `me` at 30 frames a second, as counted on the bus.

Usage: measure_me_traffic.py
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = {
    "QCIF": (176, 144),
    "CIF": (352, 288),
    "D1": (720, 480),
    "720p": (1280, 720),
    "1080p": (1920, 1080),
}
FRAME_RATE = 30


def cells(core: str, width: int, height: int) -> str:
    """The traffic does not depend on the pictures, so they are black."""
    with tempfile.TemporaryDirectory() as folder:
        clip = Path(folder, f"{width}x{height}.yuv")
        clip.write_bytes(bytes(width * height * 3))
        command = [sys.executable, "-m", "h264dv", "estimate", str(clip), "--core", core, "--json"]
        report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    total = report["bytes_read"]
    rates = (each * FRAME_RATE / 2**20 for each in (total - width * height, total))
    return "{:.1f} | {:.1f} | {:,.0f}".format(*rates, total / report["macroblocks"])


if __name__ == "__main__":
    print("| |", " | ".join(2 * ["reference, MiB/s | all, MiB/s | bytes a macroblock"]), "|")
    for name, size in SIZES.items():
        print(f"| {name} | {cells('ime', *size)} | {cells('me', *size)} |", flush=True)
