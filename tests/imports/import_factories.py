"""Imports as the office makes them: upload, look at the preview, confirm."""

import re

from portal.services.common.errors import RefusedError
from portal.services.imports.pending import correct_import, parse_import, start_import
from portal.services.imports.preview import confirm_import, preview_import


def pending_import(user, files, expected="", **wishes):
    pending = start_import(user, files, expected)
    correct_import(user, pending, parse_import(user, pending), {}, {}, wishes)
    return pending


def import_files(user, files, expected="", **wishes):
    pending = pending_import(user, files, expected, **wishes)
    preview = preview_import(user, pending)
    if preview.faults:
        raise RefusedError(preview.faults[0], preview.faults)
    return confirm_import(user, pending, preview.fingerprint)


def import_table(user, table, file, content):
    return import_files(user, [(file, content)], table).changes


def confirmed(client, page, **fields):
    """Presses the preview's button."""
    stamp = re.search(r'name="confirm" value="(\w+)"', page.text)[1]
    return client.submit(page.request.path, confirm=stamp, **fields)
