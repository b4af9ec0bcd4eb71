"""Options that several commands share."""

import argparse
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from h264dv.flow.cores.additions import Additions
from h264dv.flow.cores.choice import CoreChoice, ParameterChoice
from h264dv.flow.host.process import usable_cpus
from h264dv.flow.sim.job import WALL_SECONDS
from h264dv.flow.sim.seeds import LARGEST_SEED

MOST_FAULTS = 10**5


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.strip().isdecimal() and len(text) < 20 and lowest <= int(text) <= highest):
            raise argparse.ArgumentTypeError(
                f"{text!r} is no whole number from {lowest} to {highest}"
            )
        return int(text)

    return parse


seed = whole_number(0, LARGEST_SEED)


def output_file(text: str) -> Path:
    """Path would drop the slash, and a file would take the folder's name."""
    if text.endswith(("/", "/.")):
        raise argparse.ArgumentTypeError(f"{text}: is a folder")
    return Path(text)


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
    for flag, name, meaning in (
        ("--source", "FILE", "one more source; it replaces the files whose modules it defines"),
        ("--include", "DIR", "one more folder of headers"),
    ):
        parser.add_argument(
            flag, type=_paths, action="extend", default=[], metavar=name, help=meaning
        )
    add_list(parser, "--define", "one more macro", "NAME[=VALUE]")


def _paths(text: str) -> list[Path]:
    """Commas or spaces separate several, unless the whole is one."""
    names = [text] if os.path.exists(text) else text.replace(",", " ").split()  # noqa: PTH110
    if not names:
        raise argparse.ArgumentTypeError("is empty")
    return [Path(os.path.realpath(os.path.expanduser(name))) for name in names]  # noqa: PTH111


def chosen_additions(args: argparse.Namespace) -> Additions:
    return Additions(tuple(args.source), tuple(args.include), tuple(args.define))


def chosen_cores(args: argparse.Namespace) -> CoreChoice:
    return CoreChoice(args.core, args.hdl, args.cores, chosen_additions(args))


def add_clip(parser: argparse.ArgumentParser, least_frames: int, takes_intra: bool = False) -> None:
    frames = whole_number(least_frames, 10**9)
    parser.add_argument("--frames", type=frames, metavar="N", help="read only the first N frames")
    parser.add_argument("--size", metavar="WxH", help="of raw video: 352x288, qcif, cif")
    gops = ["ippp", "ibpbp", "intra"] if takes_intra else ["ippp", "ibpbp"]
    parser.add_argument("--gop", choices=gops, help="ibpbp makes every second frame a B picture")


def add_lambda(parser: argparse.ArgumentParser) -> None:
    weight = whole_number(0, 65535)
    parser.add_argument(
        "--lambda", type=weight, dest="weight", metavar="L", help="of a vector's bits"
    )


def add_dump(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--dump", type=output_file, metavar="F", help="the RTL's output, as JSON Lines"
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=whole_number(1, 1024), metavar="N", help="N at a time")


def chosen_jobs(args: argparse.Namespace) -> int:
    return args.jobs or usable_cpus()


def add_faults(parser: argparse.ArgumentParser, default: int, least: int) -> None:
    number = whole_number(least, MOST_FAULTS)
    parser.add_argument(
        "--faults", type=number, default=default, metavar="N", help="%(default)s by default"
    )


def add_timeout(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--timeout",
        type=whole_number(1, 10**7),
        default=WALL_SECONDS,
        metavar="SECONDS",
        help=f"{meaning} (default: {WALL_SECONDS})",
    )


def add_parameters(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--config", metavar="NAME", help="a parameter set of the core.toml")
    add_list(parser, "--param", "set a parameter of the core", "NAME=VALUE")


def chosen_parameters(args: argparse.Namespace) -> ParameterChoice:
    return ParameterChoice(args.config, args.param)


def add_liberty(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--liberty", type=Path, metavar="FILE", help="instead of OSU 0.18 um")


def add_patterns(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("patterns", type=Path, nargs="+", metavar="PATTERN", help="or a folder")
    add_core(parser)


def add_period(parser: argparse.ArgumentParser, meaning: str) -> None:
    def parse(text: str) -> float:
        if not (re.fullmatch(r"\d{1,6}(\.\d*)?", text) and float(text)):
            raise argparse.ArgumentTypeError(f"{text!r} is no time in ns, such as 7.5")
        return float(text)

    parser.add_argument("--period", type=parse, metavar="NS", help=f"of the clock, {meaning}")


def add_list(parser: argparse.ArgumentParser, flag: str, meaning: str, name: str = "NAME") -> None:
    """Takes several values, by repeating the flag or with commas or spaces."""

    class Extend(argparse.Action):
        def __call__(self, _: Any, namespace: Any, text: Any, option: str | None = None) -> None:
            if not (values := text.replace(",", " ").split()):
                raise argparse.ArgumentError(self, "is empty")
            setattr(namespace, self.dest, [*getattr(namespace, self.dest), *values])

    parser.add_argument(flag, action=Extend, default=[], metavar=name, help=meaning)
