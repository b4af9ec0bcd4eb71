"""What `entropy` has written."""

import re
from itertools import product

import numpy as np

from h264dv.benches.entropy.sequences import longest_run
from h264dv.benches.entropy.slices import Slice, coder, most_outstanding_bits
from h264dv.benches.entropy.work import SliceUnit, Unit
from h264dv.benches.shared.cavlc_coverage import CodeCoverage
from h264dv.kit import Coverage, Coverpoint
from h264model.bitstream import Element
from h264model.bitstream.cabac_tables import initial_contexts
from h264model.bitstream.macroblock import FIRST_INTRA, I_PCM, P_8X8_REF0, QUARTERS, Kind
from h264model.bitstream.trace import Entry
from h264model.records import Table

_CODERS, _SLICES = ("CAVLC", "CABAC"), "IPB"
_SUB_TYPES = 0, 4, 13
_LONG_RUN = 200  # bytes that wait for a carry

# Those that frames and fields use. Model 0 is that of I slices.
_COMMON = [*range(60, 70), *range(73, 276), *range(277, 460)]
_CONTEXTS = [[*range(3, 11), *_COMMON], *[[*range(11, 60), *_COMMON]] * 3]


def _type_bins() -> list[str]:
    bins = []
    for coder_name, lists in product(_CODERS, range(3)):
        types = [*range(FIRST_INTRA[lists] + I_PCM + 1), *["skipped"] * bool(lists)]
        types += [f"sub {n}" for n in range(_SUB_TYPES[lists])]
        bins += [f"{coder_name} {_SLICES[lists]} {each}" for each in types]
    bins.remove(f"CABAC P {P_8X8_REF0}")
    return bins


SYNTAX_BINS = {
    "entropy.type": _type_bins(),
    "entropy.pattern": [
        f"{name} {kind} {pattern}"
        for name, kind, pattern in product(_CODERS, ("intra", "inter"), range(48))
    ],
    "entropy.context": [
        f"{n} in model {model}" for model, each in enumerate(_CONTEXTS) for n in each
    ],
}


def syntax_bins(own: Slice) -> dict[str, list[str]]:
    """Those that a slice hits. A context that has changed was used."""
    header, syntax = own.header, own.macroblocks
    name, kinds = _CODERS[header.pps.is_cabac], syntax["kind"]
    is_coded, is_inter = kinds != Kind.skipped, kinds == Kind.inter
    sub_types = syntax["sub_mb_types"][is_inter & (syntax["partition"] == QUARTERS)]
    types = [*np.unique(syntax["mb_type"][is_coded]), *["skipped"] * (not is_coded.all())]
    types += [f"sub {n}" for n in np.unique(sub_types)]
    is_nxn = np.isin(kinds, (Kind.intra_4x4, Kind.intra_8x8))
    model = 1 + header.cabac_init_idc if header.lists else 0
    has_changed = (own.contexts != initial_contexts(model, header.qp)) & bool(header.pps.is_cabac)
    return {
        "entropy.type": [f"{name} {_SLICES[header.lists]} {each}" for each in types],
        "entropy.pattern": [
            f"{name} {kind} {pattern}"
            for kind, where in (("intra", is_nxn), ("inter", is_inter))
            for pattern in np.unique(syntax["pattern"][where])
        ],
        "entropy.context": [f"{n} in model {model}" for n in np.flatnonzero(has_changed)],
    }


class EntropyCoverage(Coverage):
    def build_phase(self) -> None:
        self._codes = CodeCoverage()
        self._syntax = {name: Coverpoint(name, bins) for name, bins in SYNTAX_BINS.items()}
        self._prefixes = Coverpoint("entropy.long_prefix", {str(n): n for n in range(16, 20)})
        self._extremes = Coverpoint(
            "entropy.extreme",
            [
                f"{name} {what}"
                for name in _CODERS
                for what in (
                    *("level -32768", "level 32767", "difference -32768", "difference 32767"),
                    *("field", "monochrome", "120 columns", "one column"),
                )
            ],
        )
        runs = [f"{_LONG_RUN} outstanding bytes of {n}" for n in (0, 255)]
        self._bytes = Coverpoint(
            "entropy.bytes", [*(f"escape before {n}" for n in range(4)), "zero words", *runs]
        )

    def write(self, work: Unit) -> None:
        escaped = set(re.findall(b"\0\0\3(.)", work.data, re.DOTALL))
        self._bytes.hit(f"escape before {each[0]}" for each in escaped)
        if isinstance(work, SliceUnit):
            self._slice(work.own)
            (self._cabac if work.own.header.pps.is_cabac else self._cavlc)(work.own)

    def _slice(self, own: Slice) -> None:
        header, syntax = own.header, own.macroblocks
        name, kinds = _CODERS[header.pps.is_cabac], syntax["kind"]
        is_coded, is_inter = kinds != Kind.skipped, kinds == Kind.inter
        for point, labels in syntax_bins(own).items():
            self._syntax[point].hit(labels)
        has_luma = is_coded & (kinds != Kind.pcm) & (syntax["pattern"] & 15 == 15)
        seen = {
            **{f"level {n}": n in syntax["luma"][has_luma] for n in (-32768, 32767)},
            **{f"difference {n}": n in syntax["differences"][is_inter, 0] for n in (-32768, 32767)},
            "field": header.is_field,
            "monochrome": not header.sps.has_chroma,
            "120 columns": header.sps.width == 120 and len(syntax) > 120,
            "one column": header.sps.width == 1 and len(syntax) > 1,
        }
        self._extremes.hit(f"{name} {what}" for what, is_so in seen.items() if is_so)

    def _cabac(self, own: Slice) -> None:
        byte, length = longest_run(own.unit)
        if length >= _LONG_RUN and most_outstanding_bits(own) >= 8 * _LONG_RUN:
            self._bytes.hit([f"{_LONG_RUN} outstanding bytes of {byte}"])
        self._bytes.hit(["zero words"] * bool(own.zero_words))

    def _cavlc(self, own: Slice) -> None:
        def take(trace: Table[Entry]) -> None:
            is_long = (trace["element"] == Element.level_prefix) & (trace["value"] > 15)
            self._prefixes.sample(np.unique(trace["value"][is_long]))
            self._codes.hit(trace[~is_long])

        coder().trace(own.header, own.unit, len(own.header_bits), take)
