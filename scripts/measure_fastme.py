"""Prints the clocks, the hit ratio and the bytes of `fastme` on each clip, as its RTL counts them.

Usage: measure_fastme.py CLIP...
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

NO_SAVING = "--param", "Reuse=0,Share=0"


def estimate(clip: str, *options: str) -> dict[str, Any]:
    command = [sys.executable, "-m", "h264dv", "estimate", clip, "--core", "fastme", "--json"]
    done = subprocess.run([*command, *options], capture_output=True, check=True)
    return dict(json.loads(done.stdout))


def in_the_papers_range(dump: Path) -> float:
    lines = map(json.loads, dump.read_text().splitlines())
    vectors = [block["imv"] for line in lines for block in line["blocks"]]
    return sum(-13 <= x <= 12 and -5 <= y <= 4 for x, y in vectors) / len(vectors)


def cells(clip: str, dump: Path) -> list[str]:
    only_p, plain = estimate(clip, "--dump", str(dump)), estimate(clip, *NO_SAVING)
    with_b = estimate(clip, "--gop", "ibpbp")
    count = only_p["macroblocks"]
    return [
        Path(clip).stem,
        *(f"{each['cycles_per_macroblock']:.0f}" for each in (only_p, with_b)),
        *(f"{each['hit_ratio']:.1%}" for each in (only_p, with_b)),
        f"{in_the_papers_range(dump):.1%}",
        *(f"{each['bytes_read'] / count:,.0f}" for each in (only_p, plain)),
        f"{only_p['bytes_read'] / plain['bytes_read']:.2f}",
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:]:
            print("|", " | ".join(cells(name, Path(folder, "dump"))), "|", flush=True)
