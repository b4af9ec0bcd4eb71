"""The stuck-at coverage of one core's patterns."""

from collections import Counter

from rich.console import Console

from h264dv.flow.host.paths import for_display, new_run_dir
from h264dv.report import Report
from h264dv.report.terminal import failed, table, verdict
from h264dv.tester.grade import Grade


def show_grade(out: Console, core: str, result: Grade | Exception, at_least: int) -> Report:
    if isinstance(result, Exception):
        return failed(out, result)
    sampled = Counter(result.sample.values())
    missed = Counter(result.sample[fault] for fault in result.undetected)
    rows = ((module, sampled[module], count) for module, count in missed.most_common())
    out.print(table(["module", "sampled", "undetected"], rows))
    listing = new_run_dir("grade") / "undetected.txt"
    listing.write_text("".join(sorted(f"{result.sample[f]} {f}\n" for f in result.undetected)))
    out.print(f"Undetected faults: {for_display(listing)}")

    percent = 100 * result.detected / len(result.sample)
    low, high = (round(100 * each, 1) for each in result.interval)
    detail = (
        f"{core}: {percent:.1f}% stuck-at coverage (95% interval: {low} to {high}%), "
        f"from {len(result.sample):,} of {result.population:,}"
    )
    out.print(verdict(percent >= at_least, detail))
    return {
        "passed": percent >= at_least,
        "coverage": round(percent, 2),
        "interval": [low, high],
        "faults": result.population,
        "sampled": len(result.sample),
        "detected": result.detected,
        "undetected": dict(missed.most_common()),
        "undetected_file": str(listing),
    }
