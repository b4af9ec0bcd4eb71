"""The formats of patterns. Each module has a `write` and a `read`, and both stream."""

from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from h264dv.tester.formats import agilent, atp, avc, stil, vcd, wgl
from h264dv.tester.manifest import FormatName, Manifest
from h264dv.tester.pins import Run


class Format(NamedTuple):
    suffix: str
    write: Callable[[Path, Manifest, Iterable[Run]], None]
    read: Callable[[Path, Manifest], Iterator[Run]]
    profile: str = "generic-ate"
    companion: Callable[[Path], Path] | None = None
    keywords: Collection[str] = ()  # in lower case; the format cannot quote them as pins' names
    has_repeats: bool = True  # then `read` gives a run for each row of the file
    newline: str = "\n"

    def files(self, pattern: Path) -> list[Path]:
        return [pattern, self.companion(pattern)] if self.companion else [pattern]


FORMATS: dict[FormatName, Format] = {
    "stil": Format(".stil", stil.write, stil.read),
    "wgl": Format(".wgl", wgl.write, wgl.read),
    "avc": Format(".avc", avc.write, avc.read, keywords=avc.KEYWORDS),
    "atp": Format(".atp", atp.write, atp.read, keywords=atp.KEYWORDS),
    "vcd": Format(".vcd", vcd.write, vcd.read, has_repeats=False),
    "agilent": Format(
        ".txt",
        agilent.write,
        agilent.read,
        "agilent-16522a-5",
        agilent.companion,
        has_repeats=False,
        newline="\r\n",
    ),
}
