"""`sidang restore`: checks a backup, and only then puts it in place."""

import argparse
import os
from pathlib import Path

from portal.cli import exits
from portal.cli.backup import contents
from portal.cli.data_folder import add_data_option, database_of
from portal.cli.failures import FORESEEN, cannot
from portal.cli.terminal import show, warn
from portal.services.admin.backups import BackupError, check_backup, restore_backup
from portal.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="written by `sidang backup`")
    add_data_option(parser)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--check", action="store_true", help="only say whether it could be restored")
    choice.add_argument("--replace", action="store_true", help="set aside the records that are there")


def run(args: argparse.Namespace) -> int:
    try:
        if args.check:
            manifest = check_backup(args.file)
            show(f"{args.file} is sound: {contents(manifest)}, from Sidang {manifest.version}.")
        else:
            settings = Settings.from_environment(args.data)
            _refuse_a_stranger(settings.data)
            with database_of(settings) as engine:
                manifest, replaced = restore_backup(args.file, engine, settings.data, replace=args.replace)
            show(f"Restored {contents(manifest)} to {settings.data}.")
            if replaced:
                show(f"What was there is kept in {replaced}.")
    except FORESEEN as error:
        return cannot("restore", error)
    warn(*(f"sidang: when the backup was made, {fault}" for fault in manifest.faults))
    return exits.DONE


def _refuse_a_stranger(data: Path) -> None:
    """Under sudo it would leave files that the portal cannot read."""
    if os.name == "posix" and data.exists() and os.geteuid() == 0 != (owner := data.stat().st_uid):
        raise BackupError(f"Run it as the owner of {data}: sudo -u '#{owner}' sidang restore ...")
