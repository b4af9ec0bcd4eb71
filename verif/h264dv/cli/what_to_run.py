"""The options that choose a regression's jobs. A run keeps them, and a later one may take them."""

import argparse
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from h264dv.cli import options, regression_options
from h264dv.flow.host.paths import for_display
from h264dv.flow.regress.earlier import failed_jobs, last_run
from h264dv.flow.regress.run_folder import saved_options
from h264dv.flow.regress.session import Request
from h264dv.flow.sim.seeds import fresh_seed
from h264model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_core(parser)
    regression_options.add_selection(parser)
    number = options.whole_number(1, 1000)
    parser.add_argument("--seeds", type=number, default=1, metavar="N", help="N seeds in a row")
    parser.add_argument("--smoke", action="store_true", help="one short job of each core")
    parser.add_argument(
        "--job", action="append", default=[], metavar="NAME", help="only this job, as --list has it"
    )


def chosen_request(args: argparse.Namespace, resumed: Path | None) -> Request:
    if resumed:
        args = _as_started(resumed, args)
    elif args.failed:
        args = _for_the_failures(args)
    elif args.seed is None:
        args.seed = _seed_for(args)
    selection = regression_options.chosen_selection(args)
    return Request(
        cores=options.chosen_cores(args),
        selection=replace(selection, smoke=args.smoke, jobs=args.job),
        seed=args.seed,
        seeds=args.seeds,
        timeout=args.timeout,
        words=_words(args),
        changed=args.changed,
        stop_first=args.stop_first,
    )


class _Parser(argparse.ArgumentParser):
    def __init__(self, source: str = "") -> None:
        super().__init__(source, add_help=False, allow_abbrev=False)
        add_arguments(self)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{self.prog}: its saved options are damaged: {message}")


def _given(args: argparse.Namespace) -> dict[str, Any]:
    defaults = vars(_Parser().parse_args([]))
    return {name: vars(args)[name] for name in defaults if vars(args)[name] != defaults[name]}


def _words(args: argparse.Namespace) -> list[str]:
    """They mean the same from any folder."""
    words = []
    for name, value in _given(args).items():
        for each in value if isinstance(value, list) else [value]:
            text = each.absolute() if isinstance(each, Path) else each
            words.append(f"--{name}" if each is True else f"--{name}={text}")
    return words


def _saved(folder: Path) -> argparse.Namespace:
    parser = _Parser(for_display(folder))
    saved = parser.parse_args(saved_options(folder))
    if saved.seed is None:
        parser.error("no seed")
    return saved


def _as_started(folder: Path, args: argparse.Namespace) -> argparse.Namespace:
    others = [*_given(args), *(name for name in ("failed", "changed") if vars(args)[name])]
    if others:
        raise InputError(
            f"--{others[0]} cannot go with --resume, which runs what the regression began"
        )
    return argparse.Namespace(**vars(args) | vars(_saved(folder)))


def _for_the_failures(args: argparse.Namespace) -> argparse.Namespace:
    """With the last run's options, unless others are given."""
    if not (run := last_run()):
        raise InputError("--failed: no regression has run here yet")
    if not (names := failed_jobs(run)):
        raise InputError(f"--failed: no job failed in {for_display(run)}")
    return argparse.Namespace(**vars(args) | vars(_saved(run)) | {"job": names} | _given(args))


def _seed_for(args: argparse.Namespace) -> int:
    if args.job and (seed := args.job[0].rpartition(".")[2]).isdecimal():
        with suppress(argparse.ArgumentTypeError):
            return options.seed(seed)
    if args.changed and (run := last_run()):
        return int(_saved(run).seed)
    return fresh_seed()
