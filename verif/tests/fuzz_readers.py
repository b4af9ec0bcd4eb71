"""Each reader as the commands use it, and good files for it."""

import re
from functools import partial
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import av
import numpy as np

from h264dv.flow.cores.core_file import read_core_file
from h264dv.flow.cores.file_list import read_file_list
from h264dv.tester.explain import explain, judge
from h264dv.tester.log import Log
from h264dv.tester.manifest import read_beats, write_manifest
from h264dv.tester.pattern import Pattern
from h264dv.tester.pins import Run
from h264dv.tester.profile import PROFILES_DIR, read_profile
from h264model.bitstream import ALL_TOOLS, Stream, byte_stream, nal_units
from h264model.bitstream.files import check_stream, read_pieces
from h264model.bitstream.pictures import PictureCounter
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe
from h264model.video import open_clip
from support import ROOT, SUFFIXES, vectors_of

_CYCLES = 120
_ENOUGH = 200_000  # vectors or items: a loop or a run of skips may rightly hold far more
_FILMS = {
    "a.mp4": ("libx264", "yuv420p"),
    "a.mkv": ("libx264", "yuv420p"),
    "a.ts": ("libx264", "yuv420p"),
    "a.avi": ("libx264", "yuv420p"),
    "a.flv": ("libx264", "yuv420p"),
    "b.avi": ("rawvideo", "yuyv422"),
    "c.avi": ("mjpeg", "yuvj422p"),
    "b.mkv": ("ffv1", "yuv410p"),
    "a.mov": ("png", "rgb24"),
    "a.nut": ("rawvideo", "nv12"),
    "a.mpg": ("mpeg2video", "yuv420p"),
    "a.gif": ("gif", "rgb8"),
}


class Sample(NamedTuple):
    path: Path  # the file to damage
    read: partial


def read_stream(path):
    check_stream(path)
    model, counter, count = Stream(ALL_TOOLS), PictureCounter(), 0
    for piece in read_pieces(path):
        units = [model.parse(unit) for unit in nal_units(piece)]  # the bench holds a piece whole
        for items in units:
            counter.add(items)
        if (count := count + sum(map(len, units))) > _ENOUGH:
            break
    return count


def read_video(path):
    clip = open_clip(path, frames=50)
    for luma, chroma in clip.pictures():
        assert luma.shape == (clip.height, clip.width)
        assert chroma.shape == (-(-clip.height // 2), -(-clip.width // 2), 2)
    return clip.frames


def read_pattern(path):
    pattern, cycles = Pattern(path), 0
    legal = re.compile(f"[01]{{{pattern.pinout.inputs}}}[LHX]{{{pattern.pinout.outputs}}}")
    for count, states in islice(pattern.runs(), _ENOUGH):
        assert count > 0
        assert legal.fullmatch(states)
        cycles += count
    return cycles


def read_log(pattern_path, path):
    pattern = Pattern(pattern_path)
    sites, _ = judge(Log(path, pattern), most=1000)
    return [str(each) for site in sites for each in explain(pattern, site.misses)]


def film(path, codec, pixel_format):
    noise = np.random.default_rng(1).integers(0, 64, (32, 48, 3), np.uint8)
    with av.open(str(path), "w", options={"fflags": "+bitexact"}) as container:
        options = {"profile": "baseline", "threads": "1"} if codec == "libx264" else {}
        stream = container.add_stream(codec, rate=25, options=options)
        stream.width, stream.height, stream.pix_fmt = 48, 32, pixel_format
        for step in range(3):
            frame = av.VideoFrame.from_ndarray(np.roll(noise, step, 1), format="rgb24")
            container.mux(stream.encode(frame.reformat(format=pixel_format)))
        container.mux(stream.encode())
    return path


def shortened(path):
    """Its first cycles only, so that the time goes into many files and not into long ones."""
    pattern, vectors = Pattern(path), vectors_of(path)[:_CYCLES]
    beats = [beat for beat in read_beats(pattern.manifest_path) if beat.cycle < _CYCLES]
    pattern.manifest.cycles = _CYCLES + 39
    runs = [Run(1 + 39 * (n == _CYCLES - 1), states) for n, states in enumerate(vectors)]
    pattern.format.write(path, pattern.manifest, runs)
    write_manifest(pattern.manifest, beats, pattern.manifest_path)
    return path


def _saved(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


def _each(read, paths):
    return [Sample(path, partial(read, path)) for path in paths]


def _annex_b(folder, _):
    recipes = [Recipe(2, (3, 2), kind, redundant=kind == 1) for kind in (None, *range(7))]
    streams = (Generator(Random(n), each).nal_units() for n, each in enumerate(recipes))
    data = (b"".join(map(byte_stream, units)) for units in streams)
    return _each(read_stream, [_saved(folder / f"{n}.264", each) for n, each in enumerate(data)])


def _wrapped_streams(folder, _):
    ours = {name: form for name, form in _FILMS.items() if form[0] == "libx264"}
    return _each(read_stream, [film(folder / name, *form) for name, form in ours.items()])


def _containers(folder, _):
    return _each(read_video, [film(folder / name, *form) for name, form in _FILMS.items()])


def _planar(folder, _):
    noise = Random(1).randbytes
    files = {"a_6x4.yuv": noise(72), "b_5x3_422.yuv": noise(66), "c_6x4.nv12": noise(72)}
    for colour, length in {"420jpeg": 27, "411": 27, "444alpha": 60, "mono": 15}.items():
        header = f"YUV4MPEG2 W5 H3 F30000:1001 Ip A1:1 C{colour}\n".encode()
        files[f"{colour}.y4m"] = header + 2 * (b"FRAME\n" + noise(length))
    return _each(read_video, [_saved(folder / name, data) for name, data in files.items()])


def _pattern(name, _, patterns):
    path = shortened(patterns[name])
    return [Sample(each, partial(read_pattern, path)) for each in Pattern(path).format.files(path)]


def _log_texts(path):
    vectors, pinout = vectors_of(path), Pattern(path).pinout
    at, spans = pinout.index["sum_1"], [pinout.span(port) for port in pinout.ports[1:]]
    fails = [(n, v[at], "LH"[v[at] == "L"]) for n, v in enumerate(vectors) if v[at] != "X"][:9]
    bits = [each.translate(str.maketrans("LHX", "100")) for each in vectors[:40]]
    ports = [port.port for port in pinout.ports[1:]]
    return [
        "cycle,pin,expected,got\n" + "".join(f"{n},sum_1,{e},{g}\n" for n, e, g in fails),
        "Pattern: packet_sum_random\r\n\r\nVector  Pin Name  Result\r\n------  --------  ------\r\n"
        + "".join(f"{n:6}  SUM[1]    FAIL\r\n" for n, _, _ in fails)
        + "Total: 9 fails\r\n",
        f"State Number;{';'.join(ports)}\n"
        + "".join(f"{n};{';'.join(row[span] for span in spans)}\n" for n, row in enumerate(bits)),
        "sum[7:0] (dec)\tsum_vld\n" + "".join(f"{n}\t{n % 2}\n" for n in range(40)),
        '"sample","sum"\n,hex\n' + "".join(f'"{n}",0x{n:03X}\n' for n in range(40)),
    ]


def _logs(folder, patterns):
    texts = _log_texts(path := shortened(patterns["avc"]))
    logs = [_saved(folder / f"{n}.csv", text) for n, text in enumerate(texts)]
    logs.append(_saved(folder / "wide.csv", texts[0].encode("utf-16")))
    return _each(partial(read_log, path), logs)


def _manifests(folder, patterns):
    paths = [shortened(path) for path in patterns.values()]
    log = _saved(folder / "log.csv", _log_texts(paths[0])[2])

    def read(path):
        return read_pattern(path), read_log(path, log)

    return [Sample(Pattern(path).manifest_path, partial(read, path)) for path in paths]


def _tables(folder, _):
    cores = [ROOT / "examples/packet_sum/core.toml", ROOT / "verif/h264dv/benches/me/core.toml"]
    profile = (PROFILES_DIR / "generic-ate.toml").read_text()
    copies = [_saved(folder / f"{n}.toml", path.read_text()) for n, path in enumerate(cores)]
    profiles = [_saved(folder / "profile.toml", profile)]
    return _each(read_core_file, copies) + _each(lambda p: read_profile(str(p), 20), profiles)


def _file_lists(folder, _):
    (folder / "inc").mkdir()
    for name in ("a.v", "b c.sv", "inner.f"):
        _saved(folder / name, "")
    texts = [
        '// all\n+incdir+inc +define+A=1+B\n-sv a.v "b c.sv" /* x */\n-f inner.f\n',
        '# tools\r\n-I inc -D C=\\"x\\" -y inc +libext+.v -v ${HDL}/a.v\r\n',
    ]
    lists = [_saved(folder / f"{n}.f", text) for n, text in enumerate(texts)]
    return _each(lambda path: read_file_list(path, folder, folder), lists)


SAMPLES = {
    "annex_b": _annex_b,
    "wrapped_streams": _wrapped_streams,
    "planar": _planar,
    "containers": _containers,
    **{name: partial(_pattern, name) for name in SUFFIXES},
    "manifests": _manifests,
    "logs": _logs,
    "toml": _tables,
    "file_lists": _file_lists,
}
