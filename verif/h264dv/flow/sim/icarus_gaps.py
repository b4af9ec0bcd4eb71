"""Names what Icarus lacks, where its own message would blame the user's syntax."""

import re

from h264dv.flow.cores.outline import STRING_OR_COMMENT

_CONCURRENT = re.compile(
    rb"\b(?:(?:assert|assume|cover|restrict)\s+(?:property|sequence)|endproperty|endsequence)\b"
)
_NOT_UNDERSTOOD = re.compile(r"(.*:\d+): (?:syntax error|sorry: .*(?:concurrent|propert|sequence))")


def icarus_cause(first_error: str, preprocessed: bytes) -> str:
    found = _NOT_UNDERSTOOD.match(first_error)
    if not (found and _CONCURRENT.search(STRING_OR_COMMENT.sub(b" ", preprocessed))):
        return first_error
    return (
        f"{found[1]}: Icarus lacks concurrent assertions; "
        "put them under `ifndef __ICARUS__, and Verilator will check them"
    )
