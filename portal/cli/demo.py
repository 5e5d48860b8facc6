"""`sidang demo`: the portal with a made-up faculty, on this machine only."""

import argparse
import secrets
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from portal.cli import exits
from portal.cli.failures import FORESEEN, cannot
from portal.cli.terminal import show
from portal.engine.solve import prepare
from portal.logs import start_logging
from portal.services.admin.demo.filling import ACCOUNTS, fill_demo
from portal.settings import Settings
from portal.web.app import create_app
from portal.web.server import address_of, listen, serve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, help="default: %(default)s")
    parser.add_argument(
        "--data", type=Path, metavar="FOLDER", help="keep the demo here (default: thrown away)"
    )
    parser.add_argument("--password", metavar="WORD", help="for all three accounts (default: a random one)")
    parser.add_argument(
        "--scale",
        type=int,
        default=1,
        choices=range(1, 31),
        metavar="N",
        help="N times the usual size, to 30",
    )


def run(args: argparse.Namespace) -> int:
    start_logging()
    password = args.password or secrets.token_hex(5)
    with TemporaryDirectory(prefix="sidang-demo-", ignore_cleanup_errors=True) as scratch:
        try:
            settings = _settings(args.data or Path(scratch))
            listener = listen("127.0.0.1", args.port)
            app = create_app(settings, demo=True)
        except FORESEEN as error:
            return cannot("start", error)
        show("Scheduling a made-up faculty...")
        prepare()
        with app.app_context():
            fill_demo(password, args.scale)
        show(f"The demo is at {address_of(listener)}/login")
        show(f"Accounts: {', '.join(ACCOUNTS)}", f"Password: {password}", "Ctrl-C stops it.")
        serve(app, listener)
    return exits.DONE


def _settings(data: Path) -> Settings:
    """The variables that point at a real portal must not reach a demo."""
    return replace(Settings.from_environment(data), database_url="", mail=None, campus=None, base_url="")
