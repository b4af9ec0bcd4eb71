"""The pixel format that a raw file's name gives."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from h264model.errors import InputError
from h264model.video.clip import too_deep


class RawFormat(NamedTuple):
    layout: str = "420"  # of `planar.LAYOUTS`; empty if the name gives only an order
    order: str | None = None  # of `planar.ORDERS`, or "" for Cb, then Cr; None if not said
    full_range: bool = False


GREY = RawFormat("mono", None, True)

_SAMPLINGS = "420", "422", "444", "440", "411", "410"
_READ = {
    **{f"{kind}{each}": RawFormat(each) for each in _SAMPLINGS for kind in ("yuv", "ycbcr")},
    **{name: RawFormat(each) for each in _SAMPLINGS[:3] for name in (each, f"p{each}")},
    **{f"{each}p{bits}": RawFormat(each) for each in _SAMPLINGS for bits in ("", "8")},
    **{f"yuv{each}p": RawFormat(each, "") for each in _SAMPLINGS},
    **{f"i{each}": RawFormat(each, "") for each in _SAMPLINGS[:5]},
    **{f"j{each}": RawFormat(each, "", True) for each in _SAMPLINGS[:3]},
    **{f"yuvj{each}{p}": RawFormat(each, None, True) for each in _SAMPLINGS for p in ("", "p")},
    **{f"yvu{each}{p}": RawFormat(each, "yv12") for each in _SAMPLINGS for p in ("", "p")},
    **{f"yuva{each}{p}": RawFormat(f"{each}alpha") for each in _SAMPLINGS[:3] for p in ("", "p")},
    **dict.fromkeys(("iyuv", "yu12"), RawFormat("420", "")),
    **dict.fromkeys(("yu16", "y42b"), RawFormat("422", "")),
    **dict.fromkeys(("yu24", "y444"), RawFormat("444", "")),
    **{order: RawFormat("", order) for order in ("nv12", "nv21", "yv12")},
    "nv16": RawFormat("422", "nv12"),
    "nv61": RawFormat("422", "nv21"),
    "nv24": RawFormat("444", "nv12"),
    "nv42": RawFormat("444", "nv21"),
    "yv16": RawFormat("422", "yv12"),
    "yv24": RawFormat("444", "yv12"),
    "y41b": RawFormat("411", ""),
    "yuv9": RawFormat("410", ""),
    "yvu9": RawFormat("410", "yv12"),
    **dict.fromkeys(("gray8", "grey8", "mono8", "y8", "y800"), GREY),
    **dict.fromkeys(("yuv400", "yuv400p", "i400", "j400", "p400"), GREY),
}
# FourCCs and other names that FFmpeg's list of pixel formats lacks.
_DEEP = re.compile(
    r"(?:gr[ae]y|mono|y|raw)(1[0246])|(?:[ipqs][024]|[vy][24]|r2)(1[026])"
    r"|(?:yuv[aj]?|i)?4[0-4][0-4](?:p|sp)(9|1[0-6])|(?:yuv[aj]?|i)4[024][024](1[0246])"
    r"|yuv(1[06])"
)
_PACKED = re.compile(
    r"(?:yuyv|yvyu|uyvy|vyuy)(?:422)?|yuy2|yuv2|yuvs|2vuy|hdyc|uynv|yunv|v422|y422|y411|y41p|y211"
    r"|iyu[12]|v[34]08|yuv24|yuv32|[ax](?:yuv|vyu)|yuv[ax]|nv1[15]|nv(?:12|21)(?:m?t|tiled?)|m420"
    r"|imc[1-4]|(?:[ax]?(?:rgb|bgr)[ax]?)(?:8|16|24|32|888|8888|1555|4444)|[ax](?:rgb|bgr)"
    r"|(?:rgb|bgr)[axp]|s?(?:rggb|bggr|grbg|gbrg)\d*|gray8a|y400a|y8a"
)
_SEMI_PLANAR = re.compile(r"(?:yuv|yvu)?(4[24][024])(?:sp|semiplanar)")
_DEPTH = re.compile(
    r"(?<!\d)(9|1[0-6]|24|32)[-_ ]?(?:bits?|bpc)(?:[lb]e)?(?![a-z])"
    r"|(?<![a-z0-9])(?:(1[0246])(?:b|le|be)|(10)bpp|(?:bit|bd|u|uint)(1[0246]))(?![a-z0-9])"
    r"|depth[-_]?(9|1[0-6])(?!\d)"
)
# These are a format at the end of a name; elsewhere they may be a title's word or a count.
_GREY_WORDS, _RGB_WORDS = ("gray", "grey", "mono", "grayscale", "greyscale"), ("rgb", "bgr")
_DOUBTFUL = re.compile(
    rf"(?<![a-z])({'|'.join(_GREY_WORDS + _RGB_WORDS)})(?=[^a-z0-9]*[#\d]|\.\w+$|$)"
    r"|#[^a-z0-9]*(400|410|411|440)(?![a-z0-9])"
)
# So unlike any word that they count even at the end of one, as in `foremanyuv422p`.
_UNMISTAKABLE = re.compile(
    r"(?:yuv[aj]?|yvu|gr[ae]y|rgba?|bgra?)\d|yuy|yvyu|uyvy|yv12|(?<!co)(?<!\b[ei])nv(?:12|21)"
    r"|(?<![a-z0-9])[ip]?4[24][024]p"  # a frame rate may follow
)
_BREAK = re.compile("(?<![A-Za-z0-9])|(?![A-Za-z0-9])")
_HUMP = re.compile("(?<=[a-z0-9])(?=[A-Z])|(?<=[0-9])(?=[a-z])")  # as in `clipI422`
_TAIL = re.compile(r"(?<=\d)(?!\d)|(?<=\dp)|(?<=[lb]e)")  # where one of those may end in a word
_LONGEST_WORD = 20


def named_format(path: Path, name: str) -> tuple[RawFormat | None, str | None]:
    """What `name` says for sure, and else a layout that it may mean. It has `#` for its size.

    Raises `InputError` for a format that cannot be read, or for two that disagree.
    """
    if found := _DEPTH.search(name.lower()):
        raise too_deep(path, found[found.lastindex or 0])
    words = _format_words(name)
    semi_planar = [found for word in words if (found := _SEMI_PLANAR.fullmatch(word))]
    said = [_read_as(path, word) for word in words if not _SEMI_PLANAR.fullmatch(word)]
    said += [RawFormat(found[1]) for found in semi_planar]
    layouts = {each.layout for each in said} - {""}
    orders = {each.order for each in said if each.order is not None}
    if len(layouts) > 1 or len(orders) > 1:
        raise InputError(f"{path}: more than one pixel format in its name: {', '.join(words)}")
    if semi_planar and not orders & {"nv12", "nv21"}:
        raise InputError(f"{path}: {semi_planar[0][0]} may be nv12 or nv21; put one in the name")
    if said:
        full_range = any(each.full_range for each in said)
        return RawFormat(min(layouts, default="420"), min(orders, default=None), full_range), None

    if not (found := _DOUBTFUL.search(name.lower())):
        return None, None
    word, is_last = found[1] or found[2], re.fullmatch(r"(\.\w+)?", name[found.end() :])
    if is_last and word in _RGB_WORDS:
        raise _not_planar(path, word)
    if is_last and word in _GREY_WORDS:
        return GREY, None
    return None, "mono" if word in (*_GREY_WORDS, "400") else "rgb" if word in _RGB_WORDS else word


def is_format(word: str) -> bool:
    return word in _GREY_WORDS + _RGB_WORDS or _is_sure(word)


def _is_sure(word: str) -> bool:
    stem = re.sub(r"(?<=\d)[lb]e$", "", word)
    patterns = _DEEP, _PACKED, _SEMI_PLANAR
    return word in _READ or word in _ffmpeg_depths() or any(p.fullmatch(stem) for p in patterns)


def _format_words(name: str) -> list[str]:
    """From left to right, the longest at each place."""
    # Each character keeps its place, which `lower` alone does not promise.
    lower = re.sub("[^A-Za-z0-9_]", " ", name).lower()
    breaks = {found.start() for found in _BREAK.finditer(name)}
    humps = {found.start() for found in _HUMP.finditer(name)}
    glued = {found.start() for found in _UNMISTAKABLE.finditer(lower.replace("_", " "))}
    words, done = [], 0
    for start in sorted(breaks | humps | glued):
        ends = range(start + 1, len(name) + 1) if start >= done else []
        for end in reversed(ends[:_LONGEST_WORD]):
            word = lower[start:end]
            is_whole = end in breaks or (start in glued and _TAIL.match(lower, end))
            if is_whole and _is_sure(word):
                words.append(word)
                done = end
                break
    return words


def _read_as(path: Path, word: str) -> RawFormat:
    if word in _READ:
        return _READ[word]
    if (bits := _ffmpeg_depths().get(word, 0)) > 8:
        raise too_deep(path, bits)
    if found := _DEEP.fullmatch(re.sub("[lb]e$", "", word)):
        raise too_deep(path, found[found.lastindex or 0])
    raise _not_planar(path, word)


def _not_planar(path: Path, word: str) -> InputError:
    return InputError(f"{path}: {word} is a packed or RGB format; raw video must be planar YUV")


@cache
def _ffmpeg_depths() -> dict[str, int]:
    """The bits of a sample, by FFmpeg's names, also without their byte order."""
    from av.video.format import VideoFormat, names  # FFmpeg is slow to load

    # Those without components stand for hardware, such as `cuda`.
    components = {name: VideoFormat(name).components for name in names if name != "gray"}
    depths = {name: max(each.bits for each in found) for name, found in components.items() if found}
    return {re.sub("[lb]e$", "", name): bits for name, bits in depths.items()} | depths
