"""Options that several commands share."""

import argparse
import re
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

from h264dv.exchange import Transport
from h264dv.flow.catalog import Core, load_cores, require_known
from h264dv.flow.core_file import LEVELS, Simulator, verilog_literal
from h264dv.flow.design import Design, as_verilog, elaborate
from h264dv.flow.job import WALL_SECONDS, Selection
from h264dv.flow.process import usable_cpus
from h264dv.flow.synth.liberty import Library, read_library
from h264dv.flow.system_tools import CELL_LIBRARY
from h264model.bitstream.files import find_streams
from h264model.errors import InputError

Report = dict[str, Any]  # what --json prints; "passed" decides the exit status

LARGEST_SEED = 2**32 - 1
_SIZED = re.compile(
    r"[1-9][0-9]{0,3}'(?:h[0-9a-f][0-9a-f_]*|d[0-9][0-9_]*|b[01][01_]*)", re.IGNORECASE
)


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.strip().isdecimal() and len(text) < 20 and lowest <= int(text) <= highest):
            raise argparse.ArgumentTypeError(
                f"{text!r} is no whole number from {lowest} to {highest}"
            )
        return int(text)

    return parse


def output_file(text: str) -> Path:
    """Path would drop the slash, and a file would take the folder's name."""
    if text.endswith(("/", "/.")):
        raise argparse.ArgumentTypeError(f"{text}: is a folder")
    return Path(text)


def fresh_seed() -> int:
    return secrets.randbelow(10**9)


def seeds_from(first: int, count: int) -> list[int]:
    return [(first + step) % (LARGEST_SEED + 1) for step in range(count)]


def add_core(parser: argparse.ArgumentParser, single: bool = False) -> None:
    if single:
        parser.add_argument("--core", required=True, nargs=1, metavar="C", help="the core")
    else:
        add_list(parser, "--core", "only this core")
    add_sources(parser)


def add_sources(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--hdl", type=Path, metavar="DIR", help="an edited copy of hdl/")
    parser.add_argument(
        "--cores", type=Path, action="append", default=[], metavar="DIR", help="your own cores"
    )


def chosen_cores(args: argparse.Namespace) -> list[Core]:
    return load_cores(args.core, args.hdl, args.cores)


def add_selection(parser: argparse.ArgumentParser) -> None:
    add_list(parser, "--test", "only this test")
    add_list(parser, "--config", "only this parameter set of the core.toml")
    add_list(parser, "--sim", "only verilator or icarus")
    add_list(parser, "--transport", "only pins or batch")
    parser.add_argument("--level", choices=LEVELS, default=LEVELS[0], help="nightly adds long runs")
    parser.add_argument("--seed", type=whole_number(0, LARGEST_SEED), metavar="N")
    parser.add_argument("--streams", type=Path, metavar="DIR", help="H.264 files to decode too")
    count = whole_number(1, 10**9)
    parser.add_argument("--pictures", type=count, metavar="N", help="only the first N of each")
    add_timeout(parser, "wall-time limit of one simulation")


def chosen_selection(args: argparse.Namespace) -> Selection:
    require_known("simulator", args.sim, get_args(Simulator))
    require_known("transport", args.transport, get_args(Transport))
    if args.pictures and not args.streams:
        raise InputError("--pictures goes with --streams")
    names = args.core, args.test, args.config, args.sim, args.transport
    return Selection(
        *names, args.level, find_streams(args.streams) if args.streams else [], args.pictures
    )


def add_clip(parser: argparse.ArgumentParser, least_frames: int) -> None:
    frames = whole_number(least_frames, 10**9)
    parser.add_argument("--frames", type=frames, metavar="N", help="read only the first N frames")
    parser.add_argument("--size", metavar="WxH", help="of raw video: 352x288, qcif, cif")
    parser.add_argument(
        "--gop", choices=("ippp", "ibpbp"), help="ibpbp makes every second frame a B picture"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=whole_number(1, 1024), metavar="N", help="N at a time")


def chosen_jobs(args: argparse.Namespace) -> int:
    return args.jobs or usable_cpus()


def add_timeout(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--timeout",
        type=whole_number(1, 10**7),
        default=WALL_SECONDS,
        metavar="SECONDS",
        help=f"{meaning} (default: %(default)s)",
    )


def add_parameters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", metavar="NAME", help="a parameter set of the core.toml")
    add_list(parser, "--param", "set a parameter of the core", "NAME=VALUE")


def chosen_design(core: Core, args: argparse.Namespace) -> Design:
    parameters: dict[str, int | str] = {}
    if args.config is not None:
        require_known("config", [args.config], core.spec.configs, f"{core.name} has ")
        parameters |= core.spec.configs[args.config]
    for setting in args.param:
        name, _, value = setting.partition("=")
        is_text = as_verilog(core, {name: value})[name] != value  # only such a one gets quotes
        try:
            is_number = not (is_text or _SIZED.fullmatch(value))
            parameters[name] = verilog_literal(int(value)) if is_number else value
        except ValueError:
            raise InputError(
                f"--param {setting}: write NAME=VALUE, with a whole number or as 8'h1f"
            ) from None
    return elaborate(core, args.config or "default", parameters)


def add_liberty(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--liberty", type=Path, metavar="FILE", help="instead of OSU 0.18 um")


def chosen_library(args: argparse.Namespace) -> Library:
    return read_library(args.liberty or CELL_LIBRARY.require())


def add_patterns(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("patterns", type=Path, nargs="+", metavar="PATTERN", help="or a folder")
    add_core(parser)


def add_period(parser: argparse.ArgumentParser, meaning: str) -> None:
    def parse(text: str) -> float:
        if not (re.fullmatch(r"\d{1,6}(\.\d*)?", text) and float(text)):
            raise argparse.ArgumentTypeError(f"{text!r} is no time in ns, such as 7.5")
        return float(text)

    parser.add_argument("--period", type=parse, metavar="NS", help=f"of the clock, {meaning}")


def command_test(core: Core, command: str) -> str:
    test: str | None = getattr(core.spec.commands, command)
    if test is None:
        raise InputError(f"{core.path}: [commands] names no test for {command}")
    return test


def add_list(parser: argparse.ArgumentParser, flag: str, meaning: str, name: str = "NAME") -> None:
    """Takes several values, by repeating the flag or with commas or spaces."""

    class Extend(argparse.Action):
        def __call__(self, _: Any, namespace: Any, text: Any, option: str | None = None) -> None:
            if not (values := text.replace(",", " ").split()):
                raise argparse.ArgumentError(self, "is empty")
            setattr(namespace, self.dest, [*getattr(namespace, self.dest), *values])

    parser.add_argument(flag, action=Extend, default=[], metavar=name, help=meaning)
