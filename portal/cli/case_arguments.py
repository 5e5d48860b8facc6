"""The arguments that say which problem is meant, for `solve` and `check` alike."""

import argparse
from collections.abc import Mapping
from pathlib import Path

from portal.cli.terminal import show_notes
from portal.engine.problem import RuleSetting
from portal.tables.case import Case, Overrides
from portal.tables.previous import read_with_previous


def add_case_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="a workbook, or a folder of tables")
    parser.add_argument(
        "--set",
        type=_assignment,
        action="append",
        default=[],
        dest="settings",
        metavar="RULE=VALUE",
        help="set a rule to hard, off or a weight, or change another setting; may be repeated",
    )
    parser.add_argument(
        "--from",
        type=Path,
        dest="previous",
        metavar="PREVIOUS",
        help="the schedule that moves are counted from: a .json, a .csv, or a case with a schedule table",
    )


def load_case(args: argparse.Namespace, preset_rules: Mapping[str, RuleSetting] | None = None) -> Case:
    """The case with `--set` and `--from` applied. Its notes are printed."""
    case = read_with_previous(
        args.case, Overrides("--set", tuple(args.settings), preset_rules), args.previous
    )
    show_notes(case.notes)
    return case


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"{text!r} is not RULE=VALUE, such as early=2")
    return name, value
