"""`sidang convert`: an office's own files in, clean tables out."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from portal.cli import exits
from portal.cli.output import refuse_overwriting, replace_file
from portal.cli.terminal import show, show_notes
from portal.documents.text.layout import count
from portal.messages import Message, say
from portal.tables.case import case_of
from portal.tables.checks.structure import check_duplicates
from portal.tables.checks.times import check_times
from portal.tables.columns import COLUMNS, REQUIRED_TABLES
from portal.tables.export import record_file
from portal.tables.faults import BadInputError, Findings, Place
from portal.tables.files import load_path
from portal.tables.reader import read
from portal.tables.reading import Reading


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        type=Path,
        nargs="+",
        metavar="FILE_OR_FOLDER",
        help="workbooks, CSV files, or folders of them",
    )
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="where to write the tables")


def run(args: argparse.Namespace) -> int:
    files = {path: data for source in args.sources for path, data in _files(source)}
    names = [path.name for path in files]
    reading = read(
        (path.name if names.count(path.name) == 1 else str(path), data) for path, data in files.items()
    )
    show_notes(_checked(reading))
    tables = {args.out / f"{name}.csv": reading.tables[name] for name in COLUMNS if name in reading.tables}
    refuse_overwriting(tables, files)
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        for path, table in tables.items():
            replace_file(path, record_file(table))
    except OSError as error:
        cause = say("It cannot be written: {reason}.", reason=error.strerror or str(error))
        raise BadInputError([Place(str(args.out)).fault(cause)]) from None
    older = (path for name in COLUMNS if (path := args.out / f"{name}.csv") not in tables and path.exists())
    show_notes(f"{path} was there before, and is kept." for path in older)
    show(
        *_understood(reading),
        *(f"Wrote {path}: {count(len(each.records), 'row')}." for path, each in tables.items()),
    )
    return exits.DONE


def _files(source: Path) -> Iterator[tuple[Path, bytes]]:
    for name, data in load_path(source).items():
        yield source / name if source.is_dir() else source, data


def _checked(reading: Reading) -> tuple[Message, ...]:
    """The notes. A whole case is checked as `solve` would; a part of one, as far as it goes."""
    have = reading.tables.keys()
    is_of_both_kinds = {"classes", "defenses"} <= have
    if not is_of_both_kinds and any(have >= set(needed) for needed in REQUIRED_TABLES.values()):
        return case_of(reading).notes
    findings = Findings(list(reading.faults), list(reading.remarks))
    if not (have or findings.faults):
        findings.fault(Place(), say("No table was recognised in these files."))
    check_duplicates(reading.tables, findings)
    check_times(reading.tables, findings)
    findings.raise_faults()
    return tuple(findings.notes)


def _understood(reading: Reading) -> Iterator[str]:
    for sheet in (each for each in reading.sheets if each.table):
        content = say("Read as {table}. Rows: {count}.", table=sheet.table, count=sheet.rows)
        yield str(sheet.place.fault(content))
        if renamed := [each for each in sheet.columns if each.field not in ("", "slot", each.header)]:
            yield "  " + ", ".join(f"{each.header or '(no heading)'} = {each.field}" for each in renamed)
