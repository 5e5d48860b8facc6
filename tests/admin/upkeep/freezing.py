"""`make freeze-format` keeps today's format for all later versions to open: a backup of the made-up demo."""

import secrets
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from portal.services.admin.demo.filling import fill_demo
from portal.web.app import create_app
from tests.admin.upkeep.portals import Portal

KEPT = Path(__file__).parent / "formats"


def freeze(data, file):
    """With no secret key, and a password that nobody knows. The demo in `data` is filled if it is empty."""
    demo = Portal(data)
    with demo.opened(create_app(demo.settings, demo=True)):
        fill_demo(secrets.token_hex())
    (demo.data / "secret-key").unlink()
    return demo.command("backup", file)


if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    with TemporaryDirectory() as folder:
        sys.exit(freeze(Path(folder), KEPT / f"{project['version']}.zip"))
