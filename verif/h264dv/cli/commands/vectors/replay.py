"""`h264dv vectors replay`"""

import argparse

from rich.console import Console

from h264dv.cli import options
from h264dv.flow.sim.seeds import fresh_seed
from h264dv.report import Report, terminal
from h264dv.report.vectors.replay import show_replays
from h264dv.tester.sessions.replay import Request, replay_patterns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_patterns(parser)
    parser.add_argument("--edited", action="store_true", help="a file may differ from its export")
    parser.add_argument("--sim", choices=("verilator", "icarus"), help="Icarus sees X")
    parser.add_argument("--netlist", action="store_true", help="the gates that `synth` makes")
    parser.add_argument("--sdf", action="store_true", help="those, with delays and edge times")
    options.add_period(parser, "with --sdf, instead of the pattern's")
    options.add_liberty(parser)
    parser.add_argument("--stuck", metavar="CELL/PIN=0|1", help="plant this fault in the netlist")
    parser.add_argument("--seed", type=options.seed, metavar="N", help="of the state at power-up")
    parser.add_argument(
        "--log", type=options.output_file, metavar="F", help="write the failures as a fail log"
    )
    cycle = options.whole_number(0, 10**9)
    parser.add_argument("--waves", type=cycle, metavar="CYCLE", help="open the RTL's trace there")


def run(args: argparse.Namespace, out: Console) -> Report:
    request = Request(
        patterns=args.patterns,
        cores=options.chosen_cores(args),
        edited=args.edited,
        simulator=args.sim,
        netlist=args.netlist or args.sdf or args.stuck is not None,
        sdf=args.sdf,
        period=args.period,
        liberty=args.liberty,
        stuck=args.stuck,
        seed=fresh_seed() if args.seed is None else args.seed,
        log=args.log,
        waves=args.waves,
    )
    return show_replays(out, replay_patterns(request, terminal.progress(out)), request.seed)
