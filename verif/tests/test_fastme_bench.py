"""The bench of `fastme` passes the RTL as it is, and each of its checks catches a fault."""

import json
import re

import numpy as np
import pytest

from support import borrowed_bench, edit, moving_clip, nightly, slow


@pytest.mark.parametrize("simulator", ["icarus", "verilator"])
@nightly
def test_smoke(h264dv, simulator):
    options = ["--core", "fastme", "--config", "default", "--sim", simulator, "--test", "smoke"]
    assert h264dv("regress", *options).passed()["results"][0]["compared"] >= 4 * 98


# the bucket, module, the right text, the wrong text
FAULTS = [
    ("wrong (SAD|vector)", "fastme_pre_pe", "lacking[n] + ", ""),
    ("wrong (SATD|quarter vector)", "fastme_neighbours", "near} + 9'd1", "near}"),
    ("wrong SATD", "fastme_units", "predicted_o && list_o ? both_4", "1'b0 ? both_4"),
    ("wrong cost", "fastme_results", "total_q + best_q", "total_q + best_q + 18'd1"),
    ("wrong hits", "fastme_partition", "Share != 0", "Share == 0"),
    ("wrong luma", "fastme_prediction", "[32*plane+:32])", "[32*plane+:32] | 1)"),
    ("wrong chroma", "fastme_chroma", "Rounding(4)", "Rounding(3)"),
    ("wrong register", "fastme", "(block && hit)", "(hit)"),
    ("too much traffic", "fastme_loader", "= Rows + 15", "= Rows + 16"),
]  # fmt: skip


@pytest.mark.parametrize(("bucket", "module", "right", "wrong"), FAULTS)
@nightly
def test_a_fault_is_caught(h264dv, hdl, tmp_path, bucket, module, right, wrong):
    edit(hdl / f"fastme/{module}.v", right, wrong)
    job = borrowed_bench(tmp_path, "fastme", "Rows = 8")
    (found,) = h264dv("regress", *job, "--hdl", hdl, "--test", "smoke").buckets
    assert re.fullmatch(bucket, found)


@nightly
def test_a_gap_between_searches_is_too_slow(h264dv, hdl):
    edit(hdl / "fastme/fastme_scan.v", "(!valid_o || last_o)", "!valid_o")
    job = ["--core", "fastme", "--test", "throughput", "--hdl", hdl]
    assert h264dv("regress", *job).buckets == ["too slow"]


def dump_of(h264dv, tmp_path, *options):
    report = h264dv("estimate", "a.y4m", "--core", "fastme", "--dump", "d", *options).passed()
    return report, [json.loads(line) for line in (tmp_path / "d").read_text().splitlines()]


@slow
def test_the_dump_lists_the_chosen_blocks_with_their_subsampled_sad(h264dv, tmp_path):
    pictures = moving_clip(tmp_path / "a.y4m", 70, 53, frames=3, step=(3, -6))
    report, lines = dump_of(h264dv, tmp_path, "--lambda", 2)
    blocks = [block | line for line in lines for block in line["blocks"]]

    assert report["macroblocks"] == len(lines) == 2 * 5 * 4
    assert report["search_range"] == [-16, 15, -8, 7]
    assert report["hit_ratio"] == pytest.approx(np.mean([block["hit"] for block in blocks]))
    assert all(sum(b["w"] * b["h"] for b in line["blocks"]) == 256 for line in lines)
    (inner,) = lines[11]["blocks"]
    assert [inner[key] for key in ("imv", "mv", "satd", "hit")] == [[3, -6], [12, -24], 0, False]
    padded = np.pad(np.array(pictures, int), [(0, 0), (32, 32), (32, 32)], mode="edge")
    for block in blocks:
        corner = 32 + 16 * np.array(block["mb"]) + (block["x"], block["y"])
        current, reference = (
            padded[frame, y : y + block["h"] : 2, x : x + block["w"] : 2]
            for frame, (x, y) in [
                (block["frame"], corner),
                (block["frame"] - 1, corner + block["imv"]),
            ]
        )
        assert block["sad"] == abs(current - reference).sum()


@slow
def test_every_second_frame_is_a_b_picture_if_one_follows_it(h264dv, tmp_path):
    moving_clip(tmp_path / "a.y4m", 64, 48, frames=6, step=(2, -1))
    _, lines = dump_of(h264dv, tmp_path, "--gop", "ibpbp")
    inner = [line for line in lines if line["mb"] == [1, 1]]

    assert [(line["frame"], line["type"]) for line in inner] == [*enumerate("BPBPP", start=1)]
    vectors = [
        [one["imv"] for one in b.get("lists", [b])] for line in inner for b in line["blocks"]
    ]
    assert vectors == [[[2, -1], [-2, 1]], [[4, -2]]] * 2 + [[[2, -1]]]


def test_a_core_without_b_pictures_refuses_them(h264dv, tmp_path):
    moving_clip(tmp_path / "a.y4m", 16, 16, frames=3)
    answer = h264dv("estimate", "a.y4m", "--core", "me", "--gop", "ibpbp")
    assert "me takes no B pictures" in answer.refusal


@pytest.mark.parametrize("setting", ["Columns=48", "Rows=10", "Rows=36"])
def test_a_range_that_cannot_be_built_is_refused(h264dv, tmp_path, setting):
    moving_clip(tmp_path / "a.y4m", 16, 16, frames=2)
    answer = h264dv("estimate", "a.y4m", "--core", "fastme", "--param", setting)
    assert f"{setting.split('=')[0]}_must_be" in answer.refusal
