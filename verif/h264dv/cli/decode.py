"""Run an H.264 stream through the decoder's RTL, scored against the model."""

import argparse
from pathlib import Path

from rich.console import Console

from h264dv.cli import options, outputs
from h264dv.exchange import DUMP_FILE
from h264dv.flow.catalog import Core
from h264dv.flow.job import Job
from h264dv.flow.paths import copy_atomically, for_display, new_run_dir
from h264dv.flow.run import Result, run_job
from h264dv.flow.simulators import Engine
from h264dv.flow.toolchain import ensure_tool
from h264dv.plural import counted
from h264dv.report import terminal
from h264model.bitstream.files import check_stream, read_pieces
from h264model.errors import InputError

_ERRORS_SHOWN = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stream", type=Path, help="H.264, bare or in a container")
    options.add_core(parser)
    options.add_parameters(parser)
    parser.add_argument(
        "--dump", type=options.output_file, metavar="F", help="the RTL's output, as JSON Lines"
    )
    options.add_timeout(parser, "wall-time limit between two results")


def decoder_among(cores: list[Core]) -> Core:
    return max(cores, key=lambda each: bool(each.spec.commands.decode))


def _chosen_decoder(args: argparse.Namespace) -> Core:
    if len(set(args.core)) > 1:
        raise InputError(f"--core {','.join(args.core)}: decode runs one core; name only one")
    cores = options.chosen_cores(args)
    if args.cores and not args.core:
        raise InputError("--cores: name the core that decodes with --core")
    return decoder_among(cores)


def stream_bytes(path: Path) -> int:
    """Reads it all, so that a damaged container is refused before any simulation."""
    check_stream(path)
    return sum(map(len, read_pieces(path)))


def run(args: argparse.Namespace, out: Console) -> options.Report:
    core = _chosen_decoder(args)
    test, design = options.command_test(core, "decode"), options.chosen_design(core, args)
    total = stream_bytes(args.stream)
    if args.dump:
        outputs.check(args.dump, args.stream, core)

    settings = {"stream": outputs.pinned(args.stream), "dump": bool(args.dump), "measure": True}
    engine = Engine("verilator", ensure_tool("verilator"), "batch")
    job = Job(design, engine, test, seed=1, options=settings, wall_seconds=args.timeout)
    with terminal.progress_bar("bytes", total) as advance:
        result = run_job(job, new_run_dir("decode") / "job", advance)
    if (dump := result.folder / DUMP_FILE).exists():
        copy_atomically(dump, args.dump)
        dump.unlink()
    if result.failure:
        out.print(terminal.verdict(False, f"{result.failure} (log: {for_display(result.log)})"))
        return {"passed": False, "failure": str(result.failure)}
    return _report(result, out)


def _report(result: Result, out: Console) -> options.Report:
    from h264dv.report.pictures import decoding_costs  # matplotlib is slow to load

    report: options.Report = dict(result.outcome.figures)
    detail = terminal.matching(report["macroblocks"])
    if macroblocks := report["macroblocks"]:
        report["cycles_per_macroblock"] = round(report["cycles"] / macroblocks, 1)
        report["bits_per_macroblock"] = round(8 * report["bytes"] / macroblocks, 1)
        report["picture"] = str(picture := result.folder.parent / "costs.png")
        picture.write_bytes(decoding_costs(result.folder))
        out.print(f"Where the clocks and bits go: {for_display(picture)}")
        detail += ", in {cycles_per_macroblock:,} cycles and {bits_per_macroblock:,} bits each"
    for error in report["first_errors"][:_ERRORS_SHOWN]:
        out.print(f"Stream error: {error}")
    if report["errors"]:
        errors = counted(report["errors"], "error")
        detail = f"the stream has {errors}, on which RTL and model agree; {detail}"
    elif not macroblocks:
        detail = "the stream holds no slice"
    passed = bool(macroblocks) and not report["errors"]
    out.print(terminal.verdict(passed, detail.format_map(report)))
    return {"passed": passed, **report}
