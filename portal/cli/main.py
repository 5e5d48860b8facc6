"""The `sidang` command: finds the subcommand, and imports that one alone."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from portal.cli import exits
from portal.cli.terminal import show, show_notes, warn
from portal.documents.text.layout import count
from portal.tables.faults import BadInputError


class _Command(NamedTuple):
    module: str  # has `add_arguments(parser)` and `run(args) -> int`
    help: str


_COMMANDS = {
    "solve": _Command("portal.cli.solve", "Make a schedule from a workbook or a folder of tables"),
    "check": _Command("portal.cli.check", "List what a schedule breaks and what it costs"),
    "convert": _Command("portal.cli.convert", "Write an office's own files as clean tables"),
    "demo": _Command("portal.cli.demo", "Serve the portal with a made-up faculty"),
    "serve": _Command("portal.cli.serve", "Serve the portal"),
    "worker": _Command("portal.cli.worker", "Run searches and send mail for a portal on PostgreSQL"),
    "move-to-postgresql": _Command("portal.cli.move", "Copy the records from SQLite to DATABASE_URL"),
    "backup": _Command("portal.cli.backup", "Write the portal's records and documents to one file"),
    "restore": _Command("portal.cli.restore", "Check a backup, and put it in place"),
}


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except BadInputError as error:
        show_notes(error.notes)
        warn(*map(str, error.faults))
        warn(f"sidang: bad input, {count(len(error.faults), 'fault')}.")
        return exits.BAD_INPUT
    except KeyboardInterrupt:
        warn("sidang: interrupted.")
        return exits.INTERRUPTED


def _run(argv: Sequence[str]) -> int:
    if argv and (command := _COMMANDS.get(argv[0])):
        module = import_module(command.module)
        parser = _parser(f"sidang {argv[0]}", f"{command.help}.")
        module.add_arguments(parser)
        # Only so may an option stand between two files, and argparse cannot do it for a subparser.
        return int(module.run(parser.parse_intermixed_args(argv[1:])))
    parser = _parser("sidang", "Schedules thesis exams and weekly classes.")
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    listed = parser.add_subparsers(metavar="COMMAND")
    for name, each in _COMMANDS.items():
        listed.add_parser(name, help=each.help)
    if parser.parse_args(argv).version:
        from importlib.metadata import version  # slow to import

        show(f"sidang {version('sidang-portal')}")
        return exits.DONE
    warn(*parser.format_help().splitlines())
    return exits.BAD_INPUT


def _parser(name: str, description: str) -> argparse.ArgumentParser:
    """A script that shortened an option would break when a later release adds a similar one."""
    return argparse.ArgumentParser(prog=name, description=description, allow_abbrev=False)
