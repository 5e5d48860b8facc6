"""`sidang solve`: tables in, a schedule out."""

import argparse
import math
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from portal.cli import exits
from portal.cli.case_arguments import add_case_arguments, load_case
from portal.cli.output import check_format, output_path, refuse_overwriting, write_schedule
from portal.cli.progress import ProgressLine
from portal.cli.terminal import show, show_notes, warn
from portal.documents.text.report import schedule_report
from portal.engine.option_checks import check_seed, check_time_limit
from portal.engine.schedule import PinsCannotHoldError, Schedule
from portal.tables.case import Case

_SECONDS_TO_FINISH, _SHARE_TO_FINISH = 1.0, 0.06
_SECONDS_FOR_FIXES, _SHARE_FOR_FIXES, _MOST_FIXES = 2.0, 0.1, 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=output_path,
        metavar="FILE",
        help="write the schedule as .json, .xlsx, .pdf, .csv or .ics",
    )
    parser.add_argument(
        "--time-limit",
        type=_seconds,
        metavar="SECONDS",
        help="take at most this long; by default the search ends by itself",
    )
    parser.add_argument("--seed", type=_seed, default=0, metavar="N", help="vary the search (default 0)")
    parser.add_argument(
        "--first", action="store_true", help="stop as soon as all that can be placed is placed"
    )
    add_case_arguments(parser)


def run(args: argparse.Namespace) -> int:
    began = time.monotonic()
    case = load_case(args)
    if args.out:
        refuse_overwriting([args.out], [args.case])
        show_notes(check_format(args.out, case))
    failure = ""
    with _stop_on_signal() as should_stop:
        limit = args.time_limit and _left_of(args.time_limit, time.monotonic() - began)
        schedule = _search(case, args, limit, should_stop)
        if args.out:  # before the report, which a pager may hold up for good
            try:
                write_schedule(args.out, case, schedule)
            except OSError as error:
                failure = f"sidang: {args.out} cannot be written: {error.strerror}."
        fixes = _fixes(case, schedule, limit, should_stop)
    show(*schedule_report(case.problem, schedule, fixes))
    if failure:
        warn(failure)
        return exits.BAD_INPUT
    if args.out:
        warn(f"Written to {args.out}.")
    return exits.UNPLACED_OR_BROKEN if schedule.unplaced or schedule.verdict.faults else exits.DONE


def _left_of(limit: float, spent: float) -> float:
    """The limit is the whole command's: it also covers reading, the last count, the report and the exit."""
    return max(limit - spent - min(_SECONDS_TO_FINISH, _SHARE_TO_FINISH * limit), limit / 10)


def _search(
    case: Case, args: argparse.Namespace, limit: float | None, should_stop: Callable[[], bool]
) -> Schedule:
    from portal.engine.solve import Options, solve  # slow to import, and bad input need not wait for it

    reserve = min(_SECONDS_FOR_FIXES, _SHARE_FOR_FIXES * (limit or 0))
    options = Options(time_limit=limit, seed=args.seed, first=args.first, reserve=reserve)
    progress = ProgressLine(sys.stderr)
    try:
        return solve(case.problem, options, on_progress=progress, should_stop=should_stop)
    except PinsCannotHoldError as error:
        raise case.locate(error.faults) from None
    finally:
        progress.clear()


def _fixes(case: Case, schedule: Schedule, limit: float | None, should_stop: Callable[[], bool]) -> list[str]:
    seconds = min(_SECONDS_FOR_FIXES, (limit or math.inf) - schedule.seconds)
    if not schedule.unplaced or seconds <= 0 or should_stop():
        return []
    from portal.engine.explain.fixes import find_fixes

    found = find_fixes(case.problem, schedule.placements, seconds, should_stop)
    return [f"{each.gain} more: {each.message}" for each in found[:_MOST_FIXES]]


@contextmanager
def _stop_on_signal() -> Iterator[Callable[[], bool]]:
    """Ctrl-C or SIGTERM asks for the best schedule so far. A second Ctrl-C gives up on it."""
    received: list[int] = []

    def note(number: int, _frame: object) -> None:
        if number == signal.SIGINT and number in received:
            raise KeyboardInterrupt
        received.append(number)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield lambda: bool(received)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    with _as_bad_option(text):
        check_time_limit(seconds)
    return seconds


def _seed(text: str) -> int:
    with _as_bad_option(text):
        check_seed(seed := int(text) if text.isdecimal() else -1)
    return seed


@contextmanager
def _as_bad_option(text: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"{text!r} cannot be used. {error}") from None
