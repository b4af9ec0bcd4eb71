"""The parser against JM's figures, for each NAME.264 with a NAME.json in the folder STREAMS.

With PICTURES=3, a stream that has figures for its first three pictures is cut there.
"""

import json
import os
from pathlib import Path

import pytest

from stream_facts import flattened, stream_facts

FOLDER = os.environ.get("STREAMS")
DESCRIBED = sorted(Path(FOLDER).rglob("*.json")) if FOLDER else []


def assert_same(totals, wanted):
    wanted = {name: value for name, value in flattened(wanted) if name != "bytes"}
    assert len(wanted) > 30
    assert {name: totals[name] for name in wanted} == wanted


@pytest.mark.parametrize("path", DESCRIBED, ids=lambda path: path.stem)
def test_the_parser_gives_the_figures_of_jm(path):
    wanted, data = json.loads(path.read_text()), path.with_suffix(".264").read_bytes()
    start = wanted.get("first_3_pictures") if os.environ.get("PICTURES") == "3" else None
    facts = stream_facts(data[: start["bytes"]] if start else data)
    totals = start or wanted.get("totals")

    if 1 in wanted["entropy_coding_mode_flag"]:
        assert set(facts["faults"]) == {"cabac"}
    elif 0 in wanted["frame_mbs_only_flag"]:
        assert set(facts["faults"]) == {"fields"}
    elif wanted["totals"]["transform_size_8x8_flag_ones"]:
        assert set(facts["faults"]) == {"transform_8x8"}
    elif b_slices := totals["slices_by_type"].get("B"):
        assert facts["faults"] == {"b_sp_or_si_slice": b_slices}
        for kind in "IP":
            assert facts["totals"][f"slices_by_type.{kind}"] == totals["slices_by_type"].get(
                kind, 0
            )
            for name, count in totals["mb_type"].get(kind, {}).items():
                assert facts["totals"][f"mb_type.{kind}.{name}"] == count
    else:
        assert not facts.pop("faults")
        assert_same(facts.pop("totals"), totals)
        redundant = facts.pop("redundant_totals")
        if "redundant_totals" in wanted:
            assert_same(redundant, wanted["redundant_totals"])
        if start:
            assert facts["pictures"] == 3
        else:
            assert facts == {name: wanted[name] for name in facts}
