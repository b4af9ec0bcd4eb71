"""Our own proofs: they hold, every core lists those that apply, and a broken copy fails each."""

import tomllib
from pathlib import Path

import pytest

from h264dv.flow.cores.catalog import load_cores
from h264dv.flow.cores.design import elaborate, instance_modules
from h264dv.flow.signoff.proofs.listing import SHARED_FILE, listed_proofs
from support import edit, nightly

# proof: (a core that lists it, its file, the assertion that must fail, old text, new text)
BREAKS = {
    "fifo": ("ime", "common/fifo.v", "leaves_in_its_turn",
             "words_q[read_q[Bits-1:0]]", "words_q[read_q[Bits-1:0] & 3'd3]"),
    "ram_fifo": ("fme", "common/ram_fifo.v", "offers_what_it_holds",
                 "if (head_free) valid_o <= read", "valid_o <= read"),
    "delay_line": ("ime", "common/delay_line.v", "reset_empties_it",
                   "{Clocks{1'b0}}", "{Clocks{valid_i}}"),
    "double_buffer": ("cavld", "vld/vld_double_buffer.v", "level_is_right",
                      "written[4*row+column] ?", "rows[row] ?"),
    "records": ("vld", "vld/vld_records.v", "none_is_overwritten",
                "block_ready_o  = room", "block_ready_o  = 1'b1"),
    "barrel_shifter": ("cavld", "vld/vld_barrel_shifter.v", "bit_is_in_its_place",
                       "by_8[34:0]", "{by_8[34:2], by_8[0], by_8[1]}"),
    "first_one": ("cavld", "vld/vld_first_one.v", "bits_behind_are_right",
                  "{2'd2, bits[3:1]}", "{2'd2, bits[2:0]}"),
    "expgolomb": ("expgolomb", "vld/vld_expgolomb.v", "value_is_right",
                  "operand - 32'd1", "operand - {31'd0, operand != 32'h5eed_0bad}"),
    "sad_4x4": ("sad", "sad/sad_4x4_serial.v", "answers_are_equal",
                "{high_q, low_q};", "{high_q, low_q[7:1], low_q[0] && !high_q[0]};"),
    "frame_fetch": ("fastme", "common/frame_fetch.v", "stays_in_4_kib",
                    "~address[11:3]", "~address[12:4]"),
    "intra_predictor": ("intra", "intra/intra_predictor.v", "lemma_cell",
                        "last_cell = 4'd0", "last_cell = 4'd1"),
    "intra_slope": ("intra", "intra/intra_slope.v", "sums_fit",
                    "{3{differences[11]}}", "{3{differences[10]}}"),
    "transform_forward": ("transform", "transform/transform_forward_pass.v", "steps_fit",
                          " && !tag_o[TagIsDc]", ""),
    "transform_inverse": ("transform", "transform/transform_inverse_pass.v", "is_exact_or_flagged",
                          "too_large != 0 ||", "too_large[10:0] != 0 ||"),
    "transform_cells": ("transform", "transform/transform_cells.v", "gives_each_cell_once",
                        "if (column_q == 3)", "if (column_q == 0)"),
    "mc_axis": ("mc", "mc/mc_axis.v", "outside_is_counted", "-low_q[4:0]", "~low_q[4:0]"),
    "mc_weigh": ("mc", "mc/mc_weigh.v", "sample_is_exact", "value[15:8] != 0", "value[14:8] != 0"),
    "mc_pages": ("mc", "mc/mc_pages.v", "no_cell_is_overwritten", " && (!valid_o || ready_i)", ""),
    "deblock_line": ("deblock", "deblock/deblock_side.v", "chroma_changes_two",
                     "!is_chroma_i && second_step", "second_step"),
    "deblock_order": ("deblock", "deblock/deblock_order.v", "is_not_in_the_filter",
                      "pair_q[1:0] & last", "pair_q[1:0] & 2'd1"),
    "entropy_nal": ("entropy", "entropy/entropy_nal.v", "emulates_none",
                    "byte_i <= Escape", "byte_i[7:1] == 0"),
    "entropy_packer": ("entropy", "entropy/entropy_packer.v", "holds_every_bit",
                       "count_q < 28", "count_q < 29"),
    "entropy_range": ("entropy", "entropy/entropy_cabac_range.v", "stays_normal",
                      "upper_shift = 3'd6", "upper_shift = 3'd5"),
}  # fmt: skip
QUICK = {"entropy_nal", "fifo", "first_one", "records", "frame_fetch"}


@pytest.mark.parametrize(
    "proof", [pytest.param(name, marks=() if name in QUICK else nightly) for name in BREAKS]
)
def test_a_broken_copy_fails(h264dv, hdl, proof):
    core, file, assertion, old, new = BREAKS[proof]
    edit(hdl / file, old, new)
    answer = h264dv("formal", "--core", core, "--proof", proof, "--hdl", hdl, "--jobs", 1)
    (result,) = answer.json["cores"][core]
    assert (answer.status, result["passed"]) == (1, False)
    assert f"{assertion} at" in result["detail"]
    assert "induction step" not in result["detail"]
    assert Path(result["trace"]).is_file()


def test_every_proof_has_a_break():
    assert {each["name"] for each in tomllib.loads(SHARED_FILE.read_text())["proofs"]} == {*BREAKS}


def test_a_core_lists_the_proof_of_each_module_that_it_holds():
    for core in load_cores():
        name, parameters = next(iter(core.spec.configs.items()))
        modules = set(instance_modules(elaborate(core, name, parameters)).values())
        wanted = {proof for proof, (_, file, *_) in BREAKS.items() if Path(file).stem in modules}
        assert {each.spec.name for each in listed_proofs(core)} == wanted, core.name


def test_a_copy_is_proved_with_the_parameters_that_it_uses(h264dv, hdl):
    edit(hdl / "me/me_frontend.v", ".TagWidth (2)", ".TagWidth(2), .InFlight(6)")
    answer = h264dv("formal", "--core", "ime", "--proof", "fifo", "--hdl", hdl)
    assert answer.status == 1
    assert answer.json["cores"]["ime"][0]["detail"].startswith("with Width=12, Depth=6: the asse")


def test_the_axi_master_is_proved_as_me_and_fastme_use_it(h264dv):
    report = h264dv("formal", "--core", "me,fastme", "--proof", "frame_fetch").passed()
    sets = [each["parameter_sets"] for (each,) in report["cores"].values()]
    assert [(each["WordWidth"], each["Later"]) for (each,) in sets] == [(1, 0), (2, 1)]


@nightly
def test_all_claims_are_proved_without_a_bound(h264dv):
    for results in h264dv("formal").passed()["cores"].values():
        assert results
        assert all(each["detail"].startswith("proved by") for each in results)
