"""The parser on each stream in the folder STREAMS, against JM's figures in its NAME.json.

With PICTURES=3, a stream that has figures for its first three pictures is cut there. A stream
without figures must parse with no damage, in its first PICTURES pictures if that is set.
"""

import json
import os
import warnings
from pathlib import Path

import pytest

from h264model.bitstream import Limits, Stream, nal_units
from h264model.bitstream.files import find_streams, read_pieces
from h264model.bitstream.items import DAMAGE
from h264model.bitstream.pictures import PictureCounter
from stream_facts import flattened, stream_facts

FOLDER = os.environ.get("STREAMS")
STREAMS = find_streams(Path(FOLDER), warnings.warn) if FOLDER else []
DESCRIBED = [path for path in STREAMS if path.with_suffix(".json").exists()]


def assert_same(totals, wanted):
    wanted = {name: value for name, value in flattened(wanted) if name != "bytes"}
    assert len(wanted) > 30
    assert {name: totals[name] for name in wanted} == wanted


@pytest.mark.parametrize("path", DESCRIBED, ids=lambda path: path.stem)
def test_the_parser_gives_the_figures_of_jm(path):
    wanted = json.loads(path.with_suffix(".json").read_text())
    data = b"".join(read_pieces(path))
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


@pytest.mark.parametrize("path", sorted({*STREAMS} - {*DESCRIBED}), ids=lambda path: path.name)
def test_the_parser_finds_no_damage_in_a_stream_without_figures(path):
    stream, counter = Stream(Limits(widest=256, explicit_maps=256)), PictureCounter()
    most = int(os.environ.get("PICTURES") or 0)
    units = (unit for piece in read_pieces(path) for unit in nal_units(piece))
    for number, unit in enumerate(units):
        parsed = stream.trace(unit)
        counter.add(parsed.headers)
        if counter.pictures > most > 0:
            break
        if parsed.fault:
            assert parsed.fault.cause not in DAMAGE, f"NAL unit {number}"
