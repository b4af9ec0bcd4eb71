"""A clip's run through an estimator, for the terminal and as plain data."""

from rich.console import Console

from h264dv.media.estimate import Estimate
from h264dv.report import Report, terminal
from h264model.errors import InputError

_PICTURE_KEYS = {
    "vectors": "picture",
    "partitions": "partitions_picture",
    "residual": "residual_picture",
}


def show_estimate(out: Console, estimate: Estimate) -> Report:
    result = estimate.result
    report: Report = {"passed": result.passed, **result.outcome.figures}
    report["macroblocks"] = estimate.macroblocks
    report |= {_PICTURE_KEYS[name]: str(file) for name, file in estimate.pictures.items()}
    for note in report.get("notes", []):
        out.print(f"Note: {note}")

    if result.failure:
        return report | terminal.failed(out, result.failure, result.log)
    if not report["macroblocks"] or "cycles" not in report:
        raise InputError(f"{result.job.design.core.path}: the test gave no dump or no cycles")
    report["cycles_per_macroblock"] = round(report["cycles"] / report["macroblocks"], 1)
    if "bytes_read" in report:
        each = report["bytes_read"] / report["macroblocks"]
        out.print(f"Bytes read: {report['bytes_read']:,}, or {each:,.0f} a macroblock")
    if "hit_ratio" in report:
        out.print(
            "Shared memory: {hit_ratio:.1%} hits ({hits:,}; {misses:,} misses)".format_map(report)
        )
    if "psnr_y" in report:
        psnr = "exact" if report["psnr_y"] is None else f"{report['psnr_y']} dB luma PSNR"
        out.print(f"Prediction: {psnr}")
    matching, cycles = terminal.matching(report["macroblocks"]), report["cycles_per_macroblock"]
    out.print(terminal.verdict(True, f"{matching}, in {cycles:,} cycles each"))
    return report
