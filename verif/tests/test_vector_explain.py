"""Fail logs and captures as people save them all lead to the same transaction."""

from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from h264dv.tester.explain import judge
from h264dv.tester.log import Log
from h264dv.tester.pattern import Pattern
from h264model.errors import InputError
from support import vectors_of

FOUND = [{"cycle": 1882, "transaction": "the sum of 64 samples", "pins": ["sum_1"]}]
TO_BITS = str.maketrans("LHX", "011")


@pytest.fixture
def explain(h264dv, patterns, tmp_path):
    def call(text, *options, encoding="utf-8"):
        (tmp_path / "칩 7.csv").write_bytes(text.encode(encoding))
        return h264dv("vectors", "explain", patterns["stil"], "칩 7.csv", *options)

    return call


@pytest.fixture
def level(patterns):
    """Of pin sum_1 in cycle 1882, as expected and as the bad chip has it."""
    expected = vectors_of(patterns["stil"])[1882][Pattern(patterns["stil"]).pinout.index["sum_1"]]
    return {
        "E": expected,
        "G": "LH"[expected == "L"],
        "e": int(expected == "H"),
        "g": int(expected == "L"),
    }


@pytest.mark.parametrize(
    "form",
    [
        "cycle,pin,expected,got\n1882,sum_1,{E},{G}\n",
        "cycle,pin\n1882,sum_1",
        "Lot 7, die 3\r\n\r\nCycle;Pin Name;Exp;Actual\r\n1882;SUM[1];{e};{g}\r\n;;;\r\nEnd\r\n",
        "sep=;\nPin\tVector\tCycle\nsum[1]\t17\t1882.0\n",
        '"Cycle #","Signal"\n"1,882","sum_1"\n"Cycle #","Signal"\n',
        "# cycle  pin    got\n-------  -----  ---\n  1882   sum_1  {G}\n# done\nTotal: 1 fail\n",
        "| Pattern | Cycle | Pin |\n| other | 3 | x |\n| packet_sum_random | 0x75A | sum_1 |\n",
        "cycle,pin,exp,got\r1882,sum_1,,{G}\r1882,sum_vld,H,H\r1882,sum_1,{E},{G}\r",
        "Test Name  Site  Cycle  Pin  Exp  Act\nfunc1  0  1882  sum_1  {E}  {G}\n",
        "Cycle Pin Name Actual Expected\n1882 sum_1 {G} {E}\n",
        "Fail log by cycle and pin\nFirst failing pin: sum_1\ncycle,pin\n1882,sum_1\n",
        "No,Cycle,Pin\n#1,1882,sum_1\n",
        "pattern,cycle,pin,result\n./pats/packet_sum_random.pat,6,sum_4,PASS\n,1882,sum_1,FAIL\n",
        "Pattern: packet_sum_random\nVector,Pin,State\n1882,sum_1,{G}\n",
    ],
)
def test_a_fail_log(explain, level, form):
    answer = explain(form.format_map(level))
    assert (answer.status, answer.json["failures"]) == (1, FOUND), answer.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp949"])
def test_any_encoding(explain, encoding):
    answer = explain(
        "Lot 칩 7\r\ncycle,pin\r\n1883,sum_1\r\n", "--first-cycle", 1, encoding=encoding
    )
    assert answer.json["failures"] == FOUND


@pytest.fixture
def captured(patterns):
    """The cycle, in_data, sum and sum_vld of each row, with one bad bit."""
    vectors = [states.translate(TO_BITS) for states in vectors_of(patterns["stil"])]
    rows = [[n, int(v[3:11], 2), int(v[16:28], 2), int(v[28])] for n, v in enumerate(vectors)]
    rows[1882][2] ^= 2
    return rows


@pytest.mark.parametrize(
    ("heading", "row", "start"),
    [
        ("State Number,IDATA,SUM,SVLD", "{},{:02X},{:03X},{}", 0),
        ("Listing 1\r\n\r\nSample;in_data;sum[11:0];sum_vld", "{};{:08b};{:012b};{}\r", 1500),
        ("cycle\tin_data\tsum\tsum_vld", "{}\t{:b}\t{:b}\t{}", 0),
        ("cycle,in_data,sum,sum_vld", "{},0x{:x},12'h{:x},{}", 0),
        ("cycle,in_data,sum,sum_vld", "{},0b{:08b},0b{:012b},{}", 0),
        ("State Number IDATA SUM SVLD", "{} {:X} {:X} {}", 0),
        ("cycle,in_data (dec),sum (dec),sum_vld", "{},{},{},{}", 0),
        ("Time  IDATA  SUM  SVLD\nAbsolute  Decimal  Hex  Binary", "{}ns  {}  {:X}  {}", 0),
    ],
)
def test_a_capture(explain, captured, heading, row, start):
    answer = explain("\n".join([heading, *(row.format(*each) for each in captured[start:]), "End"]))
    assert (answer.status, answer.json["failures"]) == (1, FOUND), answer.err


def test_a_capture_in_bit_ranges(explain, captured):
    rows = [f"{cycle},{total >> 8:X},{total & 255:X}" for cycle, _, total, _ in captured]
    answer = explain("\n".join(["cycle,sum[11:8],sum[7:0]", *rows, "Total samples,1893"]))
    assert answer.json["failures"] == FOUND
    assert "see --first-cycle" in answer.json["notes"][1]


def test_a_capture_from_before_the_pattern_and_of_a_good_chip(explain, captured):
    captured[1882][2] ^= 2
    rows = [f"{cycle - 4},{total:X}" for cycle, _, total, _ in [[-1, 0, 0, 0], *captured]]
    report = explain("\n".join(["state,sum", *rows]), "--first-cycle", -4).passed()
    assert report["notes"] == ["the capture holds cycles 0 to 1892 of 1,893, and 12 of 15 outputs"]


def test_a_handshake_pin_is_placed_by_the_next_result(explain):
    failures = explain("cycle,pin\n1860,in_ready\n1860,sum_vld\n1890,sum_vld\n").json["failures"]
    assert [each["transaction"] for each in failures] == [
        "in_ready, on the way to the sum of 64 samples",
        "sum_vld, on the way to the sum of 64 samples",
        "sum_vld, after the last result",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not a log of this pattern"),
        ("time,volts\n1,3.3\n", "not a log of this pattern"),
        ("cycle,pin\n5,m_axis_tdata_3\n", "line 2 names 'm_axis_tdata_3', no pin of"),
        ("cycle,pin\n1882,sum_1\n9999,sum_1\n", "line 3 has cycle 9999, which the pattern lacks"),
        ("cycle,pin\n1,sum_1\n", "fails sum_1 in cycle 1, where it is not compared"),
        ("cycle,pin\n9,in_data_1\n", "where it is not compared"),
        ("cycle,pin,expected\n1882,sum_vld,L\n", "expects 'L' where the pattern has H"),
        ("pattern,cycle,pin\nsad_smoke,1882,sum_1\n", "a log of 'sad_smoke', not of"),
        ("Pattern: sad_smoke\ncycle,pin\n1882,sum_1\n", "a log of 'sad_smoke', not of"),
        ("cycle pin\n* 1882 sum_1\n", "line 2 does not fit the heading in line 1"),
        ("cycle,pin\n#REF!,sum_1\n", "'#REF!' where a cycle's number should be"),
        ("cycle,pin,exp,got,result\n1882,sum_vld,H,H,FAIL\n", "which is what the pattern expects"),
        ("cycle,pin,got\n1882,sum_vld,H\n", "which is what the pattern expects"),
        ("cycle,SUM,sum_3\n1882,0,0\n", "two columns hold the pin sum_3"),
        ("cycle,sum\n6,0\nTotal,1\n7,0\n", "line 3 does not fit"),
        ("cycle,pin\nsoon,sum_1\n", "'soon' where a cycle's number should be"),
        ("cycle,rst,sum\n1882,1,0\n", "has 1 on the input rst in cycle 1882"),
        ("cycle,sum\n1882,1.2E+3\n", "which is no hex value of 12 bits"),
        ("cycle,sum\n1882,1FFF\n", "which is no hex value of 12 bits"),
        ("cycle,sum\n7,0\n6,0\n", "has cycle 6 after 7"),
        ("cycle,sum\n0,0\n1,0\n", "holds no output that the pattern compares"),
    ],
)
def test_a_log_that_does_not_belong_gets_one_line(explain, text, cause):
    line = explain(text).refusal
    assert line.startswith("h264dv: 칩 7.csv: ")
    assert cause in line


@settings(
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    heading=st.sampled_from(["cycle,pin,got\n", "cycle,sum,sum_vld\n", "sum\n", ""]),
    words=st.lists(
        st.sampled_from([*',,,\n\n;"\t-0x', "6", "sum_1", "H", "²"]) | st.text(max_size=2)
    ),
)
def test_any_text_is_read_or_refused(patterns, tmp_path, heading, words):
    (log := tmp_path / "log").write_text(heading + "".join(words))
    with suppress(InputError):
        sites, _ = judge(Log(log, Pattern(patterns["avc"])), most=100)
        misses = [miss for site in sites for miss in site.misses]
        assert all(miss.expected in "LH" and miss.got != miss.expected for miss in misses)
