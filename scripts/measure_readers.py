"""Prints each reader's CPU time and peak memory, on a usual input and on ten times that.

Usage: measure_readers.py
"""

import re
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle, islice
from multiprocessing import get_context
from pathlib import Path

import av
from av.video.stream import VideoStream

from h264dv.flow.cores.core_file import read_core_file
from h264dv.flow.host.paths import BENCHES_DIR
from h264dv.tester.explain import explain, judge
from h264dv.tester.formats import FORMATS
from h264dv.tester.log import Log
from h264dv.tester.manifest import manifest_path, read_beats, write_manifest
from h264dv.tester.pattern import Pattern
from h264model.bitstream import Stream, nal_units
from h264model.bitstream.files import check_stream, read_pieces
from h264model.video import open_clip, sample_clip

PATTERN = Path(__file__).resolve().parents[1] / "vectors/vld_framing.stil"
FRAMES, FAILURES = 30, 1000

Reader = Callable[[Path], Iterable[object]]
Case = tuple[str, str, Reader, Path]  # the reader's name, and what the input holds


def stream(path: Path) -> Iterable[object]:
    check_stream(path)
    model = Stream()
    return ([model.trace(unit) for unit in nal_units(piece)] for piece in read_pieces(path))


def video(path: Path) -> Iterable[object]:
    return open_clip(path).pictures()


def pattern(path: Path) -> Iterable[object]:
    return Pattern(path).runs()


def log(path: Path) -> Iterable[object]:
    failed = Pattern(path.with_name("a.avc"))
    (site,), _ = judge(Log(path, failed), most=10)
    return explain(failed, site.misses)


def core_file(path: Path) -> Iterable[object]:
    return read_core_file(path)


def films(folder: Path, times: int) -> Iterator[Case]:
    pictures = open_clip(sample_clip("carphone_pristine"), frames=FRAMES).pictures()
    frames = [picture.i420() for picture in pictures] * times
    (folder / "qcif.yuv").write_bytes(b"".join(map(bytes, frames)))
    marked = b"".join(b"FRAME\n" + bytes(frame) for frame in frames)
    (folder / "a.y4m").write_bytes(b"YUV4MPEG2 W176 H144 F30:1 C420\n" + marked)
    with av.open(str(folder / "a.mp4"), "w") as container:
        options = {"profile": "baseline", "x264-params": f"qp=28:threads=1:keyint={FRAMES}"}
        track = container.add_stream("libx264", 30, options)
        assert isinstance(track, VideoStream)
        track.width, track.height = 176, 144
        for frame in frames:
            planes = av.VideoFrame.from_ndarray(frame.reshape(-1, 176), "yuv420p")
            container.mux(track.encode(planes))
        container.mux(track.encode())
    (folder / "a.264").write_bytes(b"".join(read_pieces(folder / "a.mp4")))
    holds = f"{len(frames)} frames"
    yield "stream, Annex B", holds, stream, folder / "a.264"
    yield "stream, MP4", holds, stream, folder / "a.mp4"
    for name, file in {"y4m": "a.y4m", "raw": "qcif.yuv", "MP4": "a.mp4"}.items():
        yield f"video, {name}", holds, video, folder / file


def patterns(folder: Path, times: int) -> Iterator[Case]:
    source = Pattern(PATTERN)
    length, runs = source.manifest.cycles, list(source.runs()) * times
    once = list(read_beats(source.manifest_path))
    beats = [beat._replace(cycle=beat.cycle + n * length) for n in range(times) for beat in once]
    for name, form in FORMATS.items():
        changes = {"pattern_format": name, "cycles": times * length}
        manifest, path = source.manifest.model_copy(update=changes), folder / f"a{form.suffix}"
        form.write(path, manifest, runs)
        write_manifest(manifest, beats, manifest_path(path))
        yield f"pattern, `{name}`", f"{times * length:,} vectors", pattern, path
    yield "manifest", f"{len(beats):,} beats", read_beats, folder / "a.avc.json"

    vectors, pinout = [states for count, states in runs for _ in range(count)], source.pinout
    compared = [n for n, states in enumerate(vectors) if states[-1] != "X"]
    rows = (f"{n},{pinout.names[-1]}\n" for n in islice(cycle(compared), FAILURES * times))
    (folder / "fails.csv").write_text("cycle,pin\n" + "".join(rows))
    yield "fail log", f"{FAILURES * times:,} rows", log, folder / "fails.csv"
    ports, to_bits = pinout.ports[1:], str.maketrans("LHX", "010")
    rows = (",".join(v[pinout.span(port)] for port in ports).translate(to_bits) for v in vectors)
    (folder / "capture.csv").write_text("\n".join([",".join(p.port for p in ports), *rows]))
    yield "capture", f"{len(vectors):,} rows", log, folder / "capture.csv"


def tables(folder: Path, times: int) -> Iterator[Case]:
    text = (BENCHES_DIR / "me/core.toml").read_text()
    more = "".join(re.findall(r"^\[\[testplan\]\]\n(?:.+\n)+", text, re.M))
    (path := folder / "core.toml").write_text(text + more * ((times - 1) * len(text) // len(more)))
    yield "`core.toml`", "that of `me`", core_file, path


def measure(read: Reader, path: Path) -> tuple[float, float]:
    """Seconds, and MiB above the process before the read."""

    def memory(key: str) -> float:
        return int(Path("/proc/self/status").read_text().split(f"{key}:")[1].split()[0]) / 1024

    Stream().slice_data.load_kernels()  # the same for any input
    before, start = memory("VmRSS"), time.process_time()
    deque(read(path), maxlen=0)
    return time.process_time() - start, memory("VmHWM") - before


def cases(folder: Path, times: int) -> list[Case]:
    folder.mkdir()
    return [case for make in (films, patterns, tables) for case in make(folder, times)]


if __name__ == "__main__":
    print("| reader | usual input | kB | seconds | MiB | ten times: seconds | MiB |")
    print("|---|---|--:|--:|--:|--:|--:|")
    with (
        tempfile.TemporaryDirectory() as work,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh,
    ):
        for both in zip(cases(Path(work, "1"), 1), cases(Path(work, "10"), 10), strict=True):
            figures = [fresh.submit(measure, *case[2:]).result() for case in both]
            cells = " | ".join(f"{seconds:.3f} | {peak:.1f}" for seconds, peak in figures)
            name, holds, _, file = both[0]
            print(f"| {name} | {holds} | {file.stat().st_size / 1000:,.0f} | {cells} |", flush=True)
