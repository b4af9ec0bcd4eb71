"""A user's clip through the RTL. models/tests has the forms of video that are read."""

import json

import numpy as np
import pytest

from support import PROGRAM, edit, moving_clip, nightly, peak_megabytes, slow

SAD = ["--core", "sad"]


def read_dump(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_the_dump_holds_the_motion_of_the_clip(h264dv, tmp_path):
    clip, dump = tmp_path / "내 영상 100%.y4m", tmp_path / "결과 1.jsonl"
    pictures = moving_clip(clip, 50, 37, frames=4, step=(3, -2))
    report = h264dv("estimate", clip, *SAD, "--frames", 3, "--dump", dump).passed()
    lines = read_dump(dump)

    assert report["macroblocks"] == len(lines) == 2 * 4 * 3
    assert report["search_range"] == [-16, 15, -16, 15]
    assert report["bytes_read"] == 24 * (256 + 47 * 48)
    assert 0 < report["cycles"] - 24 * 9285 < 1000
    assert (tmp_path / report["picture"]).read_bytes().startswith(b"\x89PNG")
    assert [(line["frame"], *line["mb"]) for line in lines[3:5]] == [(1, 3, 0), (1, 0, 1)]
    assert {(*block["imv"], block["sad"]) for block in lines[5]["blocks"]} == {(3, -2, 0)}
    # Every SAD again, by the dump's own description and without the model.
    padded = [np.pad(picture.astype(int), 32, mode="edge") for picture in pictures]
    for line in lines:
        assert (line["format"], len(line["blocks"])) == (1, 41)
        for block in line["blocks"]:
            x, y = (32 + 16 * at + block[axis] for at, axis in zip(line["mb"], "xy", strict=True))
            (dx, dy), w, h = block["imv"], block["w"], block["h"]
            current = padded[line["frame"]][y:, x:][:h, :w]
            reference = padded[line["frame"] - 1][y + dy :, x + dx :][:h, :w]
            assert abs(current - reference).sum() == block["sad"]


def test_raw_video_gives_the_same_dump(h264dv, tmp_path):
    pictures = moving_clip(tmp_path / "a.y4m", 32, 18, frames=2)
    (tmp_path / "a.yuv").write_bytes(b"".join(p.tobytes() + bytes(2 * 16 * 9) for p in pictures))
    h264dv("estimate", "a.y4m", *SAD, "--dump", "y4m.jsonl").passed()
    h264dv("estimate", "a.yuv", *SAD, "--size", "32x18", "--dump", "raw.jsonl").passed()
    assert read_dump(tmp_path / "raw.jsonl") == read_dump(tmp_path / "y4m.jsonl") != []


@slow
def test_broken_rtl_fails_and_the_dump_shows_its_output(h264dv, hdl, tmp_path):
    edit(hdl / "sad/sad_results.v", "Range[7:0], sad_i}", "Range[7:0], 16'd7777}")
    moving_clip(tmp_path / "a.y4m", 16, 16, frames=2)
    answer = h264dv("estimate", "a.y4m", *SAD, "--hdl", hdl, "--dump", "dump.jsonl")
    assert (answer.status, answer.json["passed"]) == (1, False)
    assert answer.json["failure"].startswith("frame 1, macroblock (0,0), block 16x16 at (0,0)")
    assert read_dump(tmp_path / "dump.jsonl")[0]["blocks"][0]["sad"] == 7777


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-1], "truncated"),
        (lambda data: data[: -len(b"FRAME\n") - 256], "a single frame"),
        (lambda data: data.replace(b"Cmono", b"C420p10"), "10 bits"),
        (lambda data: data.replace(b"W16", b"W99999"), "past the limit"),
        (lambda data: b"", "empty"),
    ],
)
def test_a_bad_clip_gets_one_line(h264dv, tmp_path, damage, cause):
    moving_clip(clip := tmp_path / "a.y4m", 16, 16, frames=2)
    clip.write_bytes(damage(clip.read_bytes()))
    line = h264dv("estimate", "a.y4m", *SAD).refusal
    assert line.startswith("h264dv: a.y4m: ")
    assert cause in line


@pytest.mark.parametrize("dump", ["a.y4m", ".", "nowhere/dump.jsonl"])
def test_a_bad_place_for_the_dump_is_refused_first(h264dv, tmp_path, dump):
    moving_clip(clip := tmp_path / "a.y4m", 16, 16, frames=2)
    before = clip.read_bytes()
    assert f"{dump}: " in h264dv("estimate", clip, *SAD, "--dump", dump).refusal
    assert clip.read_bytes() == before


@nightly
def test_memory_does_not_grow_with_the_clip(tmp_path):
    def peak(frames):
        options = [*SAD, "--param", "Range=1,Serial=0", "--frames", frames]
        return peak_megabytes([*PROGRAM, "estimate", "a.y4m", *options])

    moving_clip(tmp_path / "a.y4m", 256, 64, frames=300)
    peak(2)  # the compiler's memory must not count
    assert peak(300) - peak(10) < 8  # kept, the transactions would take over 50 MB
