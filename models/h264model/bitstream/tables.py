"""The code tables of H.264 clauses 9.1.2 and 9.2, and the zig-zag scan."""

from collections.abc import Mapping
from functools import cached_property


class CodeTable:
    """A prefix code. Its values are whole numbers, and its codewords strings of bits."""

    def __init__(self, name: str, codewords: Mapping[int, str]) -> None:
        self.name, self.codewords = name, dict(codewords)
        self.longest = max(map(len, codewords.values()))

    @cached_property
    def by_next_bits(self) -> list[tuple[int, int] | None]:
        """(value, length) for each string of `longest` bits; None if no codeword starts it."""
        found: list[tuple[int, int] | None] = [None] * 2**self.longest
        for value, word in self.codewords.items():
            span = 2 ** (self.longest - len(word))
            found[int(word, 2) * span : (int(word, 2) + 1) * span] = [(value, len(word))] * span
        return found


def _rows(name: str, text: str) -> dict[int, CodeTable]:
    """A table for each row, from 1. The values count from 0 along the row."""
    rows = enumerate(text.strip().splitlines(), start=1)
    return {n: CodeTable(f"{name} {n}", dict(enumerate(row.split()))) for n, row in rows}


# Table 9-5: a row for each TotalCoeff, and a column for each TrailingOnes.
_TOKENS = {
    "0 <= nC < 2": """
        1
        000101           01
        00000111         000100           001
        000000111        00000110         0000101          00011
        0000000111       000000110        00000101         000011
        00000000111      0000000110       000000101        0000100
        0000000001111    00000000110      0000000101       00000100
        0000000001011    0000000001110    00000000101      000000100
        0000000001000    0000000001010    0000000001101    0000000100
        00000000001111   00000000001110   0000000001001    00000000100
        00000000001011   00000000001010   00000000001101   0000000001100
        000000000001111  000000000001110  00000000001001   00000000001100
        000000000001011  000000000001010  000000000001101  00000000001000
        0000000000001111 000000000000001  000000000001001  000000000001100
        0000000000001011 0000000000001110 0000000000001101 000000000001000
        0000000000000111 0000000000001010 0000000000001001 0000000000001100
        0000000000000100 0000000000000110 0000000000000101 0000000000001000
    """,
    "2 <= nC < 4": """
        11
        001011         10
        000111         00111          011
        0000111        001010         001001         0101
        00000111       000110         000101         0100
        00000100       0000110        0000101        00110
        000000111      00000110       00000101       001000
        00000001111    000000110      000000101      000100
        00000001011    00000001110    00000001101    0000100
        000000001111   00000001010    00000001001    000000100
        000000001011   000000001110   000000001101   00000001100
        000000001000   000000001010   000000001001   00000001000
        0000000001111  0000000001110  0000000001101  000000001100
        0000000001011  0000000001010  0000000001001  0000000001100
        0000000000111  00000000001011 0000000000110  0000000001000
        00000000001001 00000000001000 00000000001010 0000000000001
        00000000000111 00000000000110 00000000000101 00000000000100
    """,
    "4 <= nC < 8": """
        1111
        001111     1110
        001011     01111      1101
        001000     01100      01110      1100
        0001111    01010      01011      1011
        0001011    01000      01001      1010
        0001001    001110     001101     1001
        0001000    001010     001001     1000
        00001111   0001110    0001101    01101
        00001011   00001110   0001010    001100
        000001111  00001010   00001101   0001100
        000001011  000001110  00001001   00001100
        000001000  000001010  000001101  00001000
        0000001101 000000111  000001001  000001100
        0000001001 0000001100 0000001011 0000001010
        0000000101 0000001000 0000000111 0000000110
        0000000001 0000000100 0000000011 0000000010
    """,
    "chroma DC": """
        01
        000111   1
        000100   000110   001
        000011   0000011  0000010  000101
        000010   00000011 00000010 0000000
    """,
    "8 <= nC": "000011\n"
    + "\n".join(
        " ".join(f"{total - 1:04b}{ones:02b}" for ones in range(min(total, 3) + 1))
        for total in range(1, 17)
    ),
}

# The value is 4 * TotalCoeff + TrailingOnes.
_UNDER_2, _UNDER_4, _UNDER_8, _CHROMA_DC, _FROM_8 = TOKEN_TABLES = [
    CodeTable(
        f"coeff_token, {name}",
        {
            4 * total + ones: word
            for total, row in enumerate(text.strip().splitlines())
            for ones, word in enumerate(row.split())
        },
    )
    for name, text in _TOKENS.items()
]
# By nC, which is -1 for chroma DC.
COEFF_TOKEN = [*[_UNDER_2] * 2, *[_UNDER_4] * 2, *[_UNDER_8] * 4, *[_FROM_8] * 9, _CHROMA_DC]

# Tables 9-7 and 9-8. The first row is too long for a line.
_ONE_COEFFICIENT = (
    "1 011 010 0011 0010 00011 00010 000011 000010 0000011 0000010 00000011 00000010 "
    "000000011 000000010 000000001"
)
TOTAL_ZEROS = _rows(
    "total_zeros, TotalCoeff",
    f"""
    {_ONE_COEFFICIENT}
    111 110 101 100 011 0101 0100 0011 0010 00011 00010 000011 000010 000001 000000
    0101 111 110 101 0100 0011 100 011 0010 00011 00010 000001 00001 000000
    00011 111 0101 0100 110 101 100 0011 011 0010 00010 00001 00000
    0101 0100 0011 111 110 101 100 011 0010 00001 0001 00000
    000001 00001 111 110 101 100 011 010 0001 001 000000
    000001 00001 101 100 011 11 010 0001 001 000000
    000001 0001 00001 011 11 10 010 001 000000
    000001 000000 0001 11 10 001 01 00001
    00001 00000 001 11 10 01 0001
    0000 0001 001 010 1 011
    0000 0001 01 1 001
    000 001 1 01
    00 01 1
    0 1
    """,
)
# Table 9-9 (a).
CHROMA_DC_TOTAL_ZEROS = _rows("total_zeros, chroma DC", "1 01 001 000 \n 1 01 00 \n 1 0")

# Table 9-10. The last row serves all zerosLeft above 6.
RUN_BEFORE = _rows(
    "run_before, zerosLeft",
    f"""
    1 0
    1 01 00
    11 10 01 00
    11 10 01 001 000
    11 10 011 010 001 000
    11 000 001 011 010 101 100
    111 110 101 100 011 010 001 {" ".join("0" * zeros + "1" for zeros in range(3, 11))}
    """,
)

# Table 9-4 (a): coded_block_pattern by codeNum.
INTRA_PATTERNS = (
    *(47, 31, 15, 0, 23, 27, 29, 30, 7, 11, 13, 14, 39, 43, 45, 46, 16, 3, 5, 10, 12, 19, 21, 26),
    *(28, 35, 37, 42, 44, 1, 2, 4, 8, 17, 18, 20, 24, 6, 9, 22, 25, 32, 33, 34, 36, 40, 38, 41),
)
INTER_PATTERNS = (
    *(0, 16, 1, 2, 4, 8, 32, 3, 5, 10, 12, 15, 47, 7, 11, 13, 14, 6, 9, 31, 35, 37, 42, 44),
    *(33, 34, 36, 40, 39, 43, 45, 46, 17, 18, 20, 24, 19, 21, 26, 28, 23, 27, 29, 30, 22, 25),
    *(38, 41),
)

# Table 8-13: the raster position of each coefficient of a frame block.
ZIG_ZAG = (0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15)
