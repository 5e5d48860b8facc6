"""The entry point for a WSGI server: `waitress-serve wsgi:app`."""

import atexit
import sys

from config import settings
from portal.engine.solve import prepare
from portal.jobs.housekeeping import Housekeeper
from portal.logs import start_logging
from portal.services.accounts.roles import make_setup_link
from portal.web.app import create_app

start_logging()
app = create_app(settings)
prepare()
housekeeper = Housekeeper(app)
housekeeper.start()
atexit.register(housekeeper.shut_down)
with app.app_context():
    if token := make_setup_link():
        print(f"Create the first administrator, once, at {settings.base_url}/setup/{token}", file=sys.stderr)
