"""Options of the commands that plan a regression's jobs, and run them."""

import argparse
from pathlib import Path
from typing import get_args

from h264dv.cli import options
from h264dv.exchange import Transport
from h264dv.flow.cores.catalog import require_known
from h264dv.flow.cores.core_file import LEVELS, Simulator
from h264dv.flow.farm.pool import WAIT_SECONDS, Farm
from h264dv.flow.sim.job import Selection
from h264dv.ranges import as_ranges, from_ranges
from h264model.bitstream.files import find_streams
from h264model.errors import InputError


def add_selection(parser: argparse.ArgumentParser) -> None:
    options.add_list(parser, "--test", "only this test, or those of a pattern such as 'reset*'")
    options.add_list(parser, "--config", "only this parameter set of the core.toml")
    options.add_list(parser, "--sim", "only verilator or icarus")
    options.add_list(parser, "--transport", "only pins or batch")
    parser.add_argument("--level", choices=LEVELS, default=LEVELS[0], help="nightly adds long runs")
    parser.add_argument("--seed", type=options.seed, metavar="N")
    parser.add_argument("--streams", type=Path, metavar="DIR", help="H.264 files to decode too")
    count = options.whole_number(1, 10**9)
    parser.add_argument("--pictures", type=count, metavar="N", help="only the first N of each")
    options.add_timeout(parser, "wall-time limit of one simulation")
    options.add_list(parser, "--param", "set a parameter in every config", "NAME=VALUE")
    parser.add_argument(
        "--keep", type=_ranges, metavar="N,M-P", help="play only these transactions of each job"
    )


def _ranges(text: str) -> str:
    try:
        return as_ranges(from_ranges(text))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def chosen_selection(args: argparse.Namespace) -> Selection:
    require_known("simulator", args.sim, get_args(Simulator))
    require_known("transport", args.transport, get_args(Transport))
    if args.pictures and not args.streams:
        raise InputError("--pictures goes with --streams")
    return Selection(
        cores=args.core,
        tests=args.test,
        configs=args.config,
        simulators=args.sim,
        transports=args.transport,
        level=args.level,
        streams=find_streams(args.streams) if args.streams else [],
        pictures=args.pictures,
        parameters=args.param,
        kept=from_ranges(args.keep) if args.keep else (),
    )


def add_farm(parser: argparse.ArgumentParser) -> None:
    options.add_jobs(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.add_argument(
        "--wait",
        type=options.whole_number(1, 10**7),
        default=WAIT_SECONDS,
        metavar="SECONDS",
        help="how long the cluster may be without workers (default: %(default)s)",
    )


def chosen_farm(args: argparse.Namespace) -> Farm:
    return Farm(args.scheduler, args.jobs, args.wait)
