"""The benches of the encoder's stages catch faults, and list the streams that they cannot take."""

import re
from random import Random

import av
import pytest
from junitparser import JUnitXml

from h264dv.benches.shared.stages.pictures import UnsuitableError, from_pictures
from h264dv.benches.shared.stages.streams import ONE_GROUP, random_stream, video_stream
from h264dv.exchange import REBUILT_FILE
from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.signoff.mutation.plan import plan_campaign
from h264dv.flow.sim.judge import HDL_ERROR
from h264dv.flow.sim.simulators import SIMULATION_LOG
from h264model.bitstream import byte_stream
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe, Tools
from support import borrowed_bench, edit, needs_timing, nightly, slow

STAGES = "intra", "transform", "mc", "deblock", "entropy"

# core, test, module, the right text, the wrong text, the bucket or the assertion's message
FAULTS = [
    ("intra", "smoke", "intra_dc", "+ 11'd4", "+ 11'd12", "wrong samples"),
    ("deblock", "smoke", "deblock_order", "{1'b0, is_chroma}", "2'd0", "wrong "),
    ("entropy", "smoke", "entropy_nal", "start_q == 3}", "start_q == 2}", "wrong "),
    ("intra", "steep_planes", "intra_plane", "value[14:13] != 0", "value[13]", "wrong samples"),
    ("transform", "smoke", "transform_feeder", "12'd43", "12'd36", "QP is split wrongly"),
    ("transform", "slow_streams", "transform_feeder", "used < Tiles - 6'd1", "used < Tiles + 6'd1",
        "more tiles are in use"),
    ("transform", "random_work", "transform_quantiser", "pause_q <= 2'd3", "pause_q <= 2'd0",
        "before the last is weighed"),
    ("transform", "overflows", "transform_range", "= 32735", "= 32767", "wrong overflows"),
    ("mc", "smoke", "mc_axis", "{last_i, 4'd15}", "{last_i, 4'd14}", "wrong samples"),
    ("mc", "bus_errors", "mc_ring", "(failed_q || failed_i),", "(failed_i),", "wrong bus error"),
    ("mc", "slow_streams", "mc_strips", " && filled_q != (freed_q ^ 2'd2)", "", "has not left"),
    ("deblock", "random_work", "deblock_motion", "is_field_i ?", "1'b0 ?", "wrong samples"),
    ("entropy", "outstanding_bits", "entropy_cabac_bytes", "{8{!next_q[8]}}", "8'hff", "wrong "),
    ("entropy", "largest_values", "entropy_cavlc_level", "6'd36", "6'd34", "wrong "),
    ("entropy", "random_work", "entropy_cabac_bins", " && !share_a_ram", "", "share a RAM"),
    ("intra_loop", "throughput", "intra_place", "= to_the_left | above | to_the_right",
        "= 24'hffffff", "too slow"),
]  # fmt: skip


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, marks=slow if n < 3 else nightly, id=f"{case[2]}-{case[1]}")
        for n, case in enumerate(FAULTS)
    ],
)
def test_a_fault_is_caught(h264dv, hdl, tmp_path, build_dir, case):
    core, test, module, right, wrong, complaint = case
    (file,) = hdl.glob(f"*/{module}.v")
    edit(file, right, wrong)
    is_short = test in ("smoke", "bus_errors")  # Icarus needs no long build
    job = borrowed_bench(tmp_path, core, on="icarus/batch" if is_short else "verilator/batch")
    buckets = h264dv("regress", *job, "--hdl", hdl, "--test", test).buckets
    logs = (build_dir / "runs").rglob(SIMULATION_LOG)
    errors = [error for log in logs for error in HDL_ERROR.findall(log.read_text())]
    assert re.search(complaint, " ".join(buckets + errors))


def annex_b(units):
    return b"".join(map(byte_stream, units))


def in_any_order():
    recipe = Recipe(4, (4, 4), any_slice_order=True, given=ONE_GROUP)
    return Generator(Random(1), recipe).nal_units()


UNSUITABLE = {
    "it has slice groups": lambda: Generator(Random(1), Recipe(map_type=1)).nal_units(),
    "it has slices out of order": in_any_order,
    "does not support MBAFF": lambda: video_stream(30, 2, (64, 64), "interlaced=1:weightp=0"),
    "it has errors": lambda: [*video_stream(30, 2, (64, 64), "slices=2")][:-1],
    "larger than 1920x1088": lambda: random_stream(Random(1), 1, (1, 69), Tools()),
}


@pytest.mark.parametrize("reason", UNSUITABLE)
def test_an_unsuitable_stream_is_told(reason):
    with pytest.raises(UnsuitableError, match=reason):
        list(from_pictures(UNSUITABLE[reason](), lambda picture: picture.name))


def test_a_limit_on_the_pictures_leaves_the_rest_unread():
    cut = [*video_stream(30, 4, (64, 64), "slices=2")][:-1]
    names = list(from_pictures(cut, lambda picture: picture.name, 2))
    assert names == ["picture 0", "picture 1"]


@slow
def test_streams_that_are_not_run_are_listed_and_not_counted(h264dv, tmp_path, build_dir):
    (folder := tmp_path / "streams").mkdir()
    (folder / "groups.264").write_bytes(annex_b(UNSUITABLE["it has slice groups"]()))
    (folder / "still.264").write_bytes(annex_b(video_stream(30, 1, (32, 32))))
    (folder / "moving.264").write_bytes(annex_b(video_stream(30, 3, (32, 32))))
    options = ["regress", "--core", "mc", "--test", "file", "--streams"]
    answer = h264dv(*options, folder)
    report = answer.passed()
    reasons = {each["stream"]: each["reason"] for each in report["streams_not_run"]}
    assert reasons == {
        str(folder / "groups.264"): "it has slice groups",
        str(folder / "still.264"): "none of its macroblocks is for this core",
    }
    (result,) = report["results"]
    assert "moving" in result["job"]
    assert 0 < report["macroblocks"] == result["figures"]["macroblocks"] <= 8
    assert report["cycles"] == result["figures"]["cycles"] < result["cycles"]
    assert "groups.264: it has slice groups" in answer.err
    assert "groups.264: it has slice groups" in (build_dir / "regress/report.html").read_text()
    assert JUnitXml.fromfile(str(build_dir / "regress/junit.xml")).skipped == 2

    alone = h264dv(*options, folder / "groups.264").json
    assert (alone["passed"], alone["jobs"], len(alone["streams_not_run"])) == (False, 0, 1)


@slow
def test_the_clocks_of_intra_count_the_macroblocks_behind_its_last_prediction(h264dv, tmp_path):
    (stream := tmp_path / "a.264").write_bytes(annex_b(video_stream(45, 20, (32, 32))))
    report = h264dv("regress", "--core", "intra", "--test", "file", "--streams", stream).passed()
    assert report["cycles"] > 35 * report["macroblocks"]  # 11 to begin, and 24 cells


@slow
def test_vld_decodes_what_entropy_writes(h264dv, tmp_path, build_dir):
    h264dv("regress", *borrowed_bench(tmp_path, "entropy"), "--test", "baseline").passed()
    (stream,) = (build_dir / "runs").rglob(REBUILT_FILE)
    h264dv("decode", stream, "--yuv", "out.yuv").passed()
    with av.open(str(stream), format="h264") as container:
        container.streams.video[0].codec_context.options = {"flags": "unaligned"}
        frames = [each.to_ndarray() for each in container.decode(video=0)]
    assert len(frames) == 6
    assert (tmp_path / "out.yuv").read_bytes() == b"".join(each.tobytes() for each in frames)


def test_the_loop_gets_faults_only_in_its_own_file():
    (core,) = load_cores(["intra_loop"])
    plan = plan_campaign(core, seed=1, count=200)
    assert {fault.site.file.name for fault in plan.planted} == {"intra_loop.v"}


@needs_timing
@nightly
def test_the_stages_keep_their_budgets(h264dv):
    most_gates = dict(zip(STAGES, (80_000, 100_000, 60_000, 45_000, 80_000), strict=True))
    reports = {name: h264dv("synth", "--core", name).passed() for name in STAGES}
    assert all(each["gates"] <= most_gates[name] for name, each in reports.items())
    assert all(each["fmax_mhz"] >= 135 for each in reports.values())
    assert sum(each["gates"] for each in reports.values()) <= 300_000
    assert sum(each["ram_bits"] for each in reports.values()) <= 8 * 25_000
