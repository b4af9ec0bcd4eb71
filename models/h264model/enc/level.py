"""The level that a stream claims, which is fixed before its first picture."""

from h264model.enc.settings import Format, Layout, Settings
from h264model.encoder.levels import LEVELS, LOW_LEVELS, RAW_MACROBLOCK_BYTES, Level
from h264model.errors import InputError


def kilobit(settings: Settings) -> int:
    """The unit of a level's rate and buffer: table A-2."""
    return 1250 if settings.is_high else 1000


def most_bits(level: Level, video: Format, layout: Layout, settings: Settings) -> tuple[int, int]:
    """Of the first picture, and of a later one."""
    first, later = (
        8 * RAW_MACROBLOCK_BYTES * each // (level.compression * settings.fields)
        for each in level.allowances(layout.size * settings.fields, video.rate)
    )
    return first, later


def choose_level(video: Format, layout: Layout, settings: Settings) -> Level:
    """The lowest. A constant QP gets at least 3.1, since its bit rate is not known."""
    levels = [*LOW_LEVELS, *LEVELS] if settings.bitrate else list(LEVELS)
    frames = f"{video.width}x{video.height} at {float(video.rate):g} frames a second"

    def keep(allowed: list[Level], refusal: str) -> list[Level]:
        if not allowed:
            raise InputError(refusal)
        return allowed

    rows = layout.rows * settings.fields
    levels = [each for each in levels if each.takes(layout.columns, rows, video.rate)]
    levels = keep(levels, f"no level allows {frames}")
    for_frames = f"for {frames}"
    if settings.interlaced:
        levels = [each for each in levels if each.allows_fields]
        levels = keep(levels, f"--interlaced: no level allows fields {for_frames}")
        for_frames = f"for the fields of {frames}"
    levels = [each for each in levels if _takes_slices(each, video, layout, settings)]
    levels = keep(levels, f"--slices {settings.slices}: no level allows so many {for_frames}")
    if settings.bitrate:
        levels = [each for each in levels if _takes_rate(each, video, layout, settings)]
        levels = keep(levels, f"--bitrate {settings.bitrate}: no level allows it {for_frames}")
        wanted = 1000 * settings.buffer_kilobits
        levels = [each for each in levels if wanted <= kilobit(settings) * each.buffer_kilobits]
        levels = keep(levels, f"--buffer {settings.buffer}: no level allows it {for_frames}")
    return levels[0]


def _takes_slices(level: Level, video: Format, layout: Layout, settings: Settings) -> bool:
    """Clause A.3.3, items a and b."""
    allowance = min(level.allowances(layout.size * settings.fields, video.rate)) / settings.fields
    return settings.profile == "baseline" or settings.slices * level.slice_rate <= allowance


def _takes_rate(level: Level, video: Format, layout: Layout, settings: Settings) -> bool:
    """With pictures of up to twice the mean."""
    assert settings.bitrate
    bit_rate, (_, later) = 1000 * settings.bitrate, most_bits(level, video, layout, settings)
    is_small = 2 * bit_rate <= later * video.rate * settings.fields
    return is_small and bit_rate <= kilobit(settings) * level.kilobit_rate
