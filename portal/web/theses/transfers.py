"""Files on their way into and out of the portal."""

from flask import Response, send_file
from flask_wtf.file import FileField

from portal.engine.message import say
from portal.models.files import StoredFile
from portal.services.errors import RefusedError
from portal.services.files.kinds import KINDS
from portal.services.files.storage import Upload, path_of


def document_field(label: str, description: str = "") -> FileField:
    accepted = ",".join(f".{kind.extension},{kind.media_type}" for kind in KINDS)
    return FileField(label, description=description, render_kw={"accept": accepted})


def upload_from(field: FileField) -> Upload | None:
    """None if no file was chosen."""
    return Upload(field.data.filename, field.data.read()) if field.data else None


def send_stored(stored: StoredFile) -> Response:
    """Only for a file that a service has handed out after checking access."""
    path = path_of(stored)
    if not path.is_file():
        raise RefusedError(say("This file is missing from the server. Tell the administrator."))
    return send_file(path, stored.media_type, as_attachment=True, download_name=stored.name)
