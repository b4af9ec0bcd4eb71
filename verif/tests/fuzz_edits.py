"""Ways to damage a file."""

import re

from hypothesis import strategies as st

_NUMBERS = [
    *(b"%d" % n for n in (0, 1, -1, 255, 4096, 65536, 2**31, 10**12 - 1, 2**64, 10**40)),
    *(b"9" * 5000, b"0x" + b"f" * 5000, b"1e400", b"1e" + b"9" * 30, b"nan", b"0.5", b""),
    *("\N{SUPERSCRIPT TWO}".encode(), "\N{ARABIC-INDIC DIGIT THREE}".encode()),
]
_WORDS = [
    *(bytes([each]) for each in b"\0\xff\n\r\t ,;:|\"'[]{}()#$=.-+*\\"),
    *(b"\0\0\1", b"\0\0\3", b"\xff\xff\xff\xff", b"\x7f\xff\xff\xff", bytes(4), b"\xff\xfe"),
    *(b"null", b"[]", b"{}", b'""', b"true", b"\\n", b"\\ud800", b"/*", b"//"),
]
_KINDS = ["flip", "cut", "drop", "splice", "put", "insert", "number", "word", "line", "repeat"]
_GROWTH = [30, 30, 300, 300, 3000, 3000, 3000, 100_000]  # bytes that a repetition adds


@st.composite
def damaged(draw, data, others):
    """`data` after a few edits. `others` lend pieces."""
    for _ in range(draw(st.sampled_from([1, 1, 1, 2, 3, 6]))):
        data = _edited(draw, data or b"\n", others)
    return data


def _edited(draw, data, others):
    # Hypothesis would favour the first bytes alone; headers and indexes lie at both ends.
    rng = draw(st.randoms(use_true_random=True))
    near = rng.randrange(min(len(data), rng.choice([64, 1000, len(data), len(data)])))
    at = rng.choice([near, near, len(data) - 1 - near])
    end = at + rng.choice([1, 2, 4, 12, 100])
    kind = rng.choice(_KINDS)

    def next_match(pattern):
        found = re.compile(pattern, re.M).search(data, at) or re.search(pattern, data, re.M)
        return found.span() if found else (at, end)

    if kind == "flip":
        end, new = at + 1, bytes([data[at] ^ 1 << rng.randrange(8)])
    elif kind in ("cut", "drop"):
        end, new = len(data) if kind == "cut" else end, b""
    elif kind == "splice":
        other = rng.choice(others)
        new = other[rng.randrange(len(other)) :][: rng.choice([4, 40, 400])]
    elif kind == "put":
        end = at + len(new := draw(st.sampled_from(_WORDS) | st.binary(min_size=1, max_size=4)))
    elif kind == "insert":
        end, new = at, rng.choice(_WORDS) * rng.choice([1, 1, rng.choice(_GROWTH)])
    elif kind == "number":
        (at, end), new = next_match(rb"\d+"), rng.choice(_NUMBERS)
    elif kind == "word":
        at, end = next_match(rb'"[^"\n]*"|\[[^][\n]*\]|\w+')
        new = rng.choice(rng.choice([_WORDS, _NUMBERS, re.findall(rb"\w+", data[:5000]) or _WORDS]))
    else:
        at, end = next_match(rb"^.*\n") if kind == "line" else (at, end)
        new = data[at:end] * (2 + rng.choice(_GROWTH) // (end - at))
    return data[:at] + new + data[end:]
