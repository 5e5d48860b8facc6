"""`sidang serve`: the real portal."""

import argparse

from portal.cli import exits
from portal.cli.data_folder import add_data_option
from portal.cli.failures import FORESEEN, cannot
from portal.cli.terminal import show, warn
from portal.engine.solve import prepare
from portal.logs import start_logging
from portal.services.accounts.roles import make_recovery_link, make_setup_link
from portal.settings import Settings
from portal.web.app import create_app
from portal.web.server import address_of, listen, serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    add_data_option(parser)
    parser.add_argument("--recover", metavar="USERNAME", help="also print a link that sets a new password")


def run(args: argparse.Namespace) -> int:
    start_logging()
    try:
        settings = Settings.from_environment(args.data)
        listener = listen(args.host, args.port)
        app = create_app(settings)
        with app.app_context():
            setup = make_setup_link()
            recovery = make_recovery_link(args.recover) if args.recover else None
    except FORESEEN as error:
        return cannot("start", error)
    show("Preparing the search (slow only the first time)...")
    prepare()
    address = settings.base_url or address_of(listener)
    if settings.base_url:
        show(f"Listening on {address_of(listener)}.")
    show(f"Sidang is at {address}, with its data in {settings.data}. Ctrl-C stops it.")
    if settings.mail and not settings.can_mail:
        warn("sidang: no mail is sent until SIDANG_BASE_URL is set.")
    if settings.database_url:
        show("Its records are in PostgreSQL. Searches and mail need `sidang worker` beside it.")
    if setup:
        show(f"Create the first administrator, once, at {address}/setup/{setup}")
    if recovery:
        show(f"Set a new password for {args.recover}, once, at {address}/activate/{recovery}")
    serve(app, listener)
    return exits.DONE
