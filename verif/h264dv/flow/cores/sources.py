"""Stand-ins for the files and paths of a core that a tool would stumble over."""

import hashlib
import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from h264dv.flow.cores.catalog import Core
from h264dv.flow.cores.outline import STRING_OR_COMMENT, outline
from h264dv.flow.host.text_file import without_mark

Rewrite = Callable[[bytes], bytes]

# The simulators take `$HOME` in a path for a variable, and a quote for its end.
_PLAIN_NAME = re.compile(r"[\w .+-]+|/")
_RELATIVE_FILE = re.compile(rb'(-file\s+")(?:\.\.?/)*(?![*/])')


def with_clean_text(core: Core, work: Path, rewrite: Rewrite = bytes) -> Core:
    """Copies stand in for files with a byte order mark, or with comments that are not UTF-8.

    So they do for those that `rewrite` changes. Their paths are relative to `work`.
    """
    outlines = map(outline, [*core.sources, *core.headers])
    names = {Path(name) for each in outlines for name in (*each.includes, *each.named_headers)}
    relative = [name for name in names if not name.is_absolute()]
    below = ["below"] * max((name.parts.count("..") for name in relative), default=0)
    includes = []
    for n, folder in enumerate(core.includes):
        place = Path(f"i{n}", *below)
        headers = (name for name in relative if (folder / name).is_file())
        copies = [_clean_copy(folder / name, work, place / name, rewrite) for name in headers]
        includes += [place, folder] if any(copies) else [folder]
    # slang looks for a header beside its source first, so then no source may stay at home.
    always = includes != core.includes
    sources = [
        _clean_copy(file, work, Path(f"s{n}", file.name), rewrite, always) or file
        for n, file in enumerate(core.sources)
    ]
    return replace(core, sources=sources, includes=includes)


def as_utf8(data: bytes) -> bytes:
    """With a `?` for each byte that is none, so that every offset holds."""
    return data.decode("utf-8", "surrogateescape").encode("utf-8", "replace")


def _clean_copy(
    file: Path, work: Path, name: Path, rewrite: Rewrite, always: bool = False
) -> Path | None:
    data = file.read_bytes()
    clean = rewrite(without_mark(data))
    if not clean.isascii():
        clean = STRING_OR_COMMENT.sub(lambda m: as_utf8(m[0]) if m["comment"] else m[0], clean)
    if clean == data and not always:
        return None
    (work / name).parent.mkdir(parents=True, exist_ok=True)
    (work / name).write_bytes(clean)
    return name


def with_plain_paths(core: Core, work: Path) -> Core:
    """Links in `work` stand in for the paths that hold other than plain characters."""

    def plain(path: Path) -> Path:
        if not (odd := _odd_part(path)):
            return path
        if not (link := work / _link_name(odd)).is_symlink():
            link.symlink_to(odd)  # a relative one starts in `work` too
        return link.name / path.relative_to(odd)

    sources, includes = list(map(plain, core.sources)), list(map(plain, core.includes))
    return replace(core, sources=sources, includes=includes)


def real_paths(core: Core) -> dict[str, str]:
    """By the name of each link that `with_plain_paths` makes."""
    odd_parts = filter(None, map(_odd_part, [*core.sources, *core.includes]))
    return {_link_name(odd): str(odd) for odd in odd_parts}


def with_real_paths(text: str, core: Core) -> str:
    for link, path in real_paths(core).items():
        text = text.replace(link, path)
    return text


def verilator_controls(core: Core, work: Path) -> list[str]:
    """Copies of the `.vlt` files, in which a relative name matches the source's whole path."""
    names = [f"control{n}.vlt" for n in range(len(core.controls))]
    for name, file in zip(names, core.controls, strict=True):
        text = without_mark(file.read_bytes())
        (work / name).write_bytes(_RELATIVE_FILE.sub(rb"\1*/", text))
    return names


def _odd_part(path: Path) -> Path | None:
    """The path up to its last odd name."""
    odd = (each for each in (path, *path.parents) if not _PLAIN_NAME.fullmatch(each.name or "/"))
    return next(odd, None)


def _link_name(path: Path) -> str:
    suffix = path.suffix if _PLAIN_NAME.fullmatch(path.suffix) else ""
    return f"h264dv_{hashlib.sha256(os.fsencode(path)).hexdigest()[:12]}{suffix}"
