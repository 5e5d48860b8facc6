"""`sidang move-to-postgresql`: takes a faculty's records from SQLite to the database of `DATABASE_URL`."""

import argparse

from portal.cli import exits
from portal.cli.data_folder import add_data_option
from portal.cli.failures import FORESEEN, cannot
from portal.cli.terminal import show
from portal.documents.text.layout import count
from portal.services.admin.snapshots import move_to_postgresql
from portal.settings import Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_option(parser)


def run(args: argparse.Namespace) -> int:
    try:
        settings = Settings.from_environment(args.data)
        if not settings.database_url:
            raise ValueError("set DATABASE_URL to an empty PostgreSQL database.")
        rows = move_to_postgresql(settings)
    except FORESEEN as error:
        return cannot("move the records", error)
    show(
        f"Copied {count(rows, 'row')}, and compared each with its original.",
        f"Uploads and the secret key stay in {settings.data}.",
        "Now start `sidang serve` and `sidang worker`, both with this DATABASE_URL.",
    )
    return exits.DONE
