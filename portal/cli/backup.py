"""`sidang backup`: all records and documents in one file, while the portal runs."""

import argparse
import os
from pathlib import Path

from portal.cli import exits
from portal.cli.data_folder import add_data_option, database_of
from portal.cli.failures import FORESEEN, cannot
from portal.cli.terminal import show, warn
from portal.documents.text.layout import count
from portal.services.admin.backups import DOCUMENTS, BackupError, Manifest, make_dated_name, write_backup
from portal.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "to", nargs="?", default=".", metavar="FILE", help="a new file, or a folder for one named by the time"
    )
    add_data_option(parser)


def run(args: argparse.Namespace) -> int:
    file = Path(args.to)
    try:
        settings = Settings.from_environment(args.data)
        if file.is_dir() or args.to.endswith(("/", os.sep)):
            file /= make_dated_name("sidang")
        if file.exists():
            raise BackupError(f"{file} exists already. Give another name.")
        if not settings.data.is_dir():
            raise BackupError(f"There is no data folder {settings.data}. Name it with --data.")
        with database_of(settings) as engine:
            manifest = write_backup(engine, settings.data, file)
    except FORESEEN as error:
        return cannot("back up", error)
    show(f"Wrote {file}: {contents(manifest)}, {file.stat().st_size / 2**20:.1f} MB.")
    warn(*(f"sidang: {fault}" for fault in manifest.faults))
    return exits.UNPLACED_OR_BROKEN if manifest.faults else exits.DONE


def contents(manifest: Manifest) -> str:
    documents = sum(member.startswith(DOCUMENTS) for member in manifest.digests)
    return f"the records of {manifest.made_at} and {count(documents, 'document')}"
