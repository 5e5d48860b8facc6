"""Serves the portal with waitress until it is interrupted."""

import gc
import logging
import signal
import socket
import sys
from contextlib import suppress

import waitress
from flask import Flask

from portal.jobs.housekeeping import Housekeeper
from portal.settings import MAX_UPLOAD_BYTES

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_SECONDS_A_TURN = 0.0005


def listen(host: str, port: int) -> socket.socket:
    """Opens the port, or a free one for 0. Done first, so a port in use is found before any slow work."""
    return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}"


def freeze_heap() -> None:
    """Exempts what is loaded from garbage collection, or a large page has it walked again and again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def serve(app: Flask, listener: socket.socket) -> None:
    freeze_heap()
    # A thread that waits for the database must win Python's lock back. Beside a slow page, that would
    # cost a quick one the usual 5 ms for every query.
    sys.setswitchinterval(_SECONDS_A_TURN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    housekeeper = Housekeeper(app)
    housekeeper.start()
    try:
        with suppress(KeyboardInterrupt):
            # Above the portal's own limit, so that a file a little too large gets the portal's own page.
            waitress.serve(
                app,
                sockets=[listener],
                threads=8,
                max_request_body_size=4 * MAX_UPLOAD_BYTES,
                clear_untrusted_proxy_headers=False,  # `proxy` decides whose to believe
                _quiet=True,
            )
    finally:
        app.extensions["launcher"].shut_down()
        housekeeper.shut_down()
