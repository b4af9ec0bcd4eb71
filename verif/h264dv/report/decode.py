"""A stream's run through a decoder, for the terminal and as plain data."""

from dataclasses import asdict

from rich.console import Console

from h264dv.flow.host.paths import for_display
from h264dv.media.decode import Decoding
from h264dv.media.golden_decode import Frames
from h264dv.plural import counted
from h264dv.report import Report, terminal

_ERRORS_SHOWN = 5


def show_decoding(out: Console, decoding: Decoding) -> Report:
    result = decoding.result
    if result.failure:
        return terminal.failed(out, result.failure, result.log)
    report: Report = dict(result.outcome.figures)
    macroblocks = report["macroblocks"]
    detail = terminal.matching(macroblocks)
    if macroblocks:
        report["cycles_per_macroblock"] = round(report["cycles"] / macroblocks, 1)
        report["bits_per_macroblock"] = round(8 * report["bytes"] / macroblocks, 1)
        detail += ", in {cycles_per_macroblock:,} cycles and {bits_per_macroblock:,} bits each"
    if decoding.picture:
        report["picture"] = str(decoding.picture)
        out.print(f"Where the clocks and bits go: {for_display(decoding.picture)}")
    if decoding.frames:
        report["frames"] = decoding.frames.frames
        detail += f"; {counted(report['frames'], 'frame')} rebuilt from its records"
    if report["errors"]:
        errors = counted(report["errors"], "error")
        detail = f"the stream has {errors}, on which RTL and model agree; {detail}"
    elif decoding.frames and decoding.frames.errors:
        report.update(errors=decoding.frames.errors, first_errors=decoding.frames.first_errors)
        detail = f"the stream's pictures have {counted(report['errors'], 'error')}; {detail}"
    elif not macroblocks:
        detail = "the stream holds no slice"
    _show_errors(out, report["first_errors"])
    passed = bool(macroblocks) and not report["errors"]
    out.print(terminal.verdict(passed, detail.format_map(report)))
    return {"passed": passed, **report}


def show_frames(out: Console, frames: Frames) -> Report:
    _show_errors(out, frames.first_errors)
    detail = f"{counted(frames.frames, 'frame')} decoded by the model"
    if frames.errors:
        detail = f"the stream has {counted(frames.errors, 'error')}; {detail}"
    elif not frames.frames:
        detail = "the stream holds no slice"
    passed = bool(frames.frames) and not frames.errors
    out.print(terminal.verdict(passed, detail))
    return {"passed": passed, **asdict(frames)}


def _show_errors(out: Console, errors: list[str]) -> None:
    for error in errors[:_ERRORS_SHOWN]:
        out.print(f"Stream error: {error}")
