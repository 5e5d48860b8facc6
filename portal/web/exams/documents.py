"""Hands out the documents of a registration."""

from flask import Blueprint
from flask.typing import ResponseReturnValue

from portal.services.common.access import signed_in
from portal.services.exams.theses import load_document_file
from portal.web.common.files import send_stored
from portal.web.common.guard import acting_user, allow

pages = Blueprint("documents", __name__)


@pages.get("/documents/<int:document_id>")
@allow(signed_in)
def download(document_id: int) -> ResponseReturnValue:
    return send_stored(load_document_file(acting_user(), document_id))
