"""Files that would crash a plain reader, hang it or fill the memory, each with its outcome."""

import json
import struct
import zlib
from functools import partial
from random import Random

import pytest

from caps import in_child, one_input
from fuzz_readers import read_log, read_pattern, read_video
from h264dv.flow.cores.core_file import read_core_file
from h264dv.tester.pattern import Pattern
from h264model.bitstream import Cause, Stream, Value, byte_stream, nal_units
from h264model.bitstream import Element as E
from h264model.bitstream.bits import codeword, rbsp_of
from h264model.bitstream.files import read_pieces
from h264model.errors import InputError
from h264model.stimulus.generator import Generator
from h264model.stimulus.recipe import Recipe
from support import slow, vectors_of

LONG = 900_000  # characters: just inside the limit for a line
DIGITS = "9" * 5000  # more than Python turns into a number


def _answer(read, path):
    try:
        with one_input():
            return read(path)
    except InputError as error:
        return error


def result(read, path):
    return in_child(_answer, read, path)


def refusal(read, path):
    error = result(read, path)
    assert isinstance(error, InputError)
    assert str(error).startswith(f"{path.parent}/")
    assert str(error).isprintable()
    assert len(str(error).replace(str(path.parent), "")) < 400
    return str(error)


def change(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def cases(*rows):
    """The first word of a row is its name."""
    return [pytest.param(*row, id=name) for name, *row in rows]


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    cases(
        (
            "doubling",
            "stil",
            "SignalGroups {",
            "SignalGroups { g='clk';" + "g='g+g';" * 40,
            "twice",
        ),
        ("repeats", "stil", "idata_=1", "idata_=" + f"\\r9999 {'1' * 64} " * 9999, "states for 8"),
        ("blank lines", "stil", "W wft;", "W" + "\n" * 2 * LONG, "past the limit of 1 MiB"),
        ("long block", "stil", "Timing {", "Timing {" + ";\n" * 4 * LONG, "the timing"),
        ("heads", "wgl", "signal", "pattern a(" * (LONG // 10), "the timing"),
        ("ends", "wgl", "sum_vld)\n", "sum_vld)\n" + "end " * (LONG // 4), "does not know"),
        ("spaces", "atp", "_st:", "_st:" + " " * LONG + "x", "does not know"),
        ("time", "vcd", "#17800", f"#{DIGITS}", "not VCD"),
        ("unit", "vcd", "1 ps", "1 zs", "the timing"),
        ("word", "vcd", "$var", "$" + "v" * 5000, "not VCD"),
        ("control", "vcd", "#17800", "\x1b", "not VCD"),
        ("string", "vcd", "#17800", "#17800\nsabc !", "no scalar"),
        ("comment", "vcd", "$comment", "$comment " + "a" * 60 * LONG, "past the limit of 1 MiB"),
    ),
)
@slow
def test_a_pattern(patterns, name, old, new, cause):
    change(patterns[name], old, new)
    assert cause in refusal(read_pattern, patterns[name])


def test_a_loop_of_no_turns_sets_no_pin(patterns):
    before = vectors_of(path := patterns["stil"])
    head, first, rest = path.read_text().partition("X;}\n")
    path.write_text(f'{head}{first}Loop 0 {{ V{{"sum_0"=H;}} }}\n{rest}')
    assert vectors_of(path) == before


def test_loops_of_no_turns_take_no_time(patterns):
    cycles, path = read_pattern(patterns["avc"]), patterns["avc"]
    row = f"R0 wft {vectors_of(path)[0]};"
    change(path, "sum_vld;", "sum_vld;" + f"SQPG LBGN 5000000; {row} {row} SQPG LEND;" * 99)
    assert result(read_pattern, path) == cycles


def test_a_lost_companion(patterns):
    patterns["agilent"].with_suffix(".expected.csv").unlink()
    assert "expected.csv: No such file" in refusal(read_pattern, patterns["agilent"])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    cases(
        ("digits", '"seed": 1', f'"seed": {DIGITS}', "a number"),
        ("exponent", '"seed": 1', '"seed": 1e' + "9" * 30, "not a manifest"),
        ("depth", '"seed": 1', '"seed": ' + "[" * LONG, "nested too deeply"),
        ("key", '"seed": 1', f'"seed": 1, "{"k" * LONG}": ' + "[" * 30 + "0," * LONG, "not a mani"),
        ("key on lines", '"period"', '"a\\nb' + "c" * 500 + '"', "unknown key"),
        ("no label", '"labels":["SUM"]', '"labels":[]', "not the pins of an exported"),
        ("more labels", '"labels":["SUM"]', '"labels":["SUM","B"]', "not the pins of an exported"),
        ("same label", '"labels":["SUM"]', '"labels":["RST"]', "not the pins of an exported"),
        ("pin's name", '"sum_3"', '"sum\\n3"', "not the pins of an exported"),
    ),
)
def test_a_manifest(patterns, old, new, cause):
    change(Pattern(path := patterns["agilent"]).manifest_path, old, new)
    assert cause in refusal(read_pattern, path)


@pytest.mark.parametrize("beat", [f'[{DIGITS},"sums","",0]', "[" * LONG], ids=["digits", "depth"])
def test_the_map_of_a_manifest(patterns, beat):
    manifest = Pattern(path := patterns["avc"]).manifest_path
    change(manifest, '"transactions": [', f'"transactions": [{beat},')
    (log := path.with_name("log.csv")).write_text("cycle,pin\n1882,sum_1\n")
    assert "not a manifest" in refusal(partial(read_log, path), log)


def test_a_manifest_of_very_many_pins(patterns):
    manifest = Pattern(path := patterns["avc"]).manifest_path
    table, names = json.loads(manifest.read_text()), [f"p{n}" for n in range(96_000)]
    labels = names[::32]
    table["pins"].append({"port": "p", "direction": "out", "names": names, "labels": labels})
    manifest.write_text(json.dumps(table))
    change(path, " sum_vld;", f" sum_vld {' '.join(names)};")
    assert "states for 96029 pins" in refusal(read_pattern, path)


@pytest.mark.parametrize("title", ["," * LONG, "pattern" + " " * LONG, "a;" * 100_000], ids=len)
def test_a_long_title_of_a_log(patterns, tmp_path, title):
    (log := tmp_path / "log.csv").write_text(f"{title}\ncycle,pin\n1882,sum_1\n")
    (found,) = result(partial(read_log, patterns["avc"]), log)
    assert found.startswith("cycle 1882: the sum of 64 samples")


@pytest.mark.parametrize(
    ("text", "cause"),
    cases(
        ("same column", "sum," * 9000 + "\n" + "0," * 9000, "two columns hold the pin sum_11"),
        (
            "wide",
            "cycle,pin" + "," * 100_000 + "\n" + "1882,sum_1\n" * 9999,
            "limit of 16,384 columns",
        ),
    ),
)
def test_a_log(patterns, text, cause):
    (log := patterns["avc"].with_name("log.csv")).write_text(text)
    assert cause in refusal(partial(read_log, patterns["avc"]), log)


@pytest.mark.parametrize(
    ("line", "cause"),
    cases(
        ("digits", f"format = {DIGITS}", "a number"),
        ("hex", f"format = 0x{DIGITS}", "a number"),
        ("deep hex", f"defines = {{ A = 0x{DIGITS} }}", "a number"),
        ("dots", "a" + ".a" * 100_000 + " = 1", "line 1 has a key of more than"),
        ("quoted dots", '"a"' + " . 'a'" * 100_000 + " = 1", "line 1 has a key of more than"),
        ("key", '"a\\nb' + "c" * 5000 + '" = 1', "unknown key"),
        ("count", 'waivers = [{kind="line", reason="r", holes="a{99999999999}"}]', "too large"),
        ("groups", f'waivers = [{{kind="line", reason="r", holes="{"(" * 5000}"}}]', "too large"),
    ),
)
def test_a_toml_file(tmp_path, line, cause):
    (path := tmp_path / "core.toml").write_text(f'{line}\ntop="a"\nbench="a"\nsources=["a"]\n')
    assert cause in refusal(read_core_file, path)


def test_a_small_file_of_a_huge_picture(tmp_path):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    side, packer = 12_000, zlib.compressobj(1)
    rows = b"".join(packer.compress(bytes(1 + 4 * side)) for _ in range(side)) + packer.flush()
    chunks = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0), b"IDAT" + rows, b"IEND"
    (path := tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks)))
    assert "past the limit of 4096" in refusal(read_video, path)


def still_stream(size):
    """Parameter sets and a picture, and a slice that skips a whole picture."""
    given = {E.mb_skip_run: size[0] * size[1], E.num_slice_groups_minus1: 0}
    generator = Generator(Random(1), Recipe(0, size, given=given))
    return b"".join(map(byte_stream, generator.nal_units())), generator.skipped_slice(0)


def test_a_still_film_comes_in_pieces_of_few_pictures(tmp_path):
    start, skipped = still_stream((120, 68))
    (path := tmp_path / "a.264").write_bytes(data := start + byte_stream(skipped) * 3000)
    pieces = list(read_pieces(path))
    assert b"".join(pieces) == data
    assert [unit for piece in pieces for unit in nal_units(piece)] == list(nal_units(data))
    assert max(len(list(nal_units(piece))) for piece in pieces) <= 32


def test_a_slice_header_that_never_ends():
    start, skipped = still_stream((2, 2))
    model = Stream()
    *_, items = (model.parse(unit) for unit in [*nal_units(start), skipped])
    values = [item for item in items if isinstance(item, Value)]
    flag = [item.element for item in values].index(E.ref_pic_list_modification_flag_l0)
    head = "".join(f"{byte:08b}" for byte in skipped)[: sum(item.bits for item in values[:flag])]
    unit = rbsp_of(head + "1" + codeword("ue", 0) * 64) + b"\xff" * (4 << 20)  # like erased flash
    items = model.parse(unit)
    assert (items[-1].cause, len(items) < 50) == (Cause.out_of_range, True)
