"""Files on their way into and out of the portal."""

from io import BytesIO

from flask import Response, send_file, url_for
from flask_wtf.file import FileField
from werkzeug.utils import secure_filename

from portal.documents.excel.book import MEDIA_TYPE
from portal.messages import say
from portal.models.files import StoredFile
from portal.services.common.errors import RefusedError
from portal.services.common.files import FILE_KINDS, Upload, get_file_path
from portal.services.outputs.papers.printing import PdfFile
from portal.web.common.addresses import full_address

_LONGEST_NAME = 100


def send_workbook(content: bytes, name: str) -> Response:
    stem = secure_filename(name)[:_LONGEST_NAME] or "sidang"
    return send_file(BytesIO(content), MEDIA_TYPE, as_attachment=True, download_name=f"{stem}.xlsx")


def document_field(label: str, description: str = "") -> FileField:
    accepted = ",".join(f".{kind.extension},{kind.media_type}" for kind in FILE_KINDS)
    return FileField(label, description=description, render_kw={"accept": accepted})


def upload_from(field: FileField) -> Upload | None:
    """Reads the file in a field, or returns None if none was chosen."""
    return Upload(field.data.filename, field.data.read()) if field.data else None


def send_stored(stored: StoredFile) -> Response:
    """Sends a stored file as a download. Only for one that a service has handed out after checking access."""
    path = get_file_path(stored)
    if not path.is_file():
        raise RefusedError(say("This file is missing from the server. Tell the administrator."))
    return send_file(path, stored.media_type, as_attachment=True, download_name=stored.name)


def send_pdf(printout: PdfFile) -> Response:
    content = BytesIO(printout.content)
    return send_file(content, "application/pdf", as_attachment=True, download_name=printout.file_name)


def make_verification_url(token: str) -> str:
    return full_address(url_for("letters.check", token=token))
