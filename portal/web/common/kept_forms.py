"""Keeps a form that arrives after its sign-in or its CSRF token has ended, so that it can be sent again.

The server stores nothing: the form travels, signed, in the page on which its user signs in.
"""

from dataclasses import astuple, dataclass

from flask import current_app, request
from flask_login import current_user
from itsdangerous import BadData, URLSafeSerializer
from markupsafe import Markup

from portal.web.common.addresses import this_address

_PASSWORDS = {"password", "repeat", "current"}


@dataclass(frozen=True)
class KeptForm:
    user_id: int
    address: str
    fields: list[tuple[str, str]]
    files: list[tuple[str, str]]  # each one's field and name; its content is not kept

    @property
    def sealed(self) -> str:
        return _signer("kept form").dumps(astuple(self))


def typist_field() -> Markup:
    """Says in a form whose it is. Another site cannot forge that, and so cannot have its own form kept."""
    if not current_user.is_authenticated:
        return Markup()
    return Markup('<input type="hidden" name="typist" value="{}">').format(
        _signer("typist").dumps(current_user.id)
    )


def find_kept_form() -> KeptForm | None:
    """Finds the form that this request sends or carries on, if it is one that can be kept."""
    if request.method != "POST" or "HX-Request" in request.headers:
        return None
    if request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
        return None
    if "kept" in request.form:
        try:
            return KeptForm(*_signer("kept form").loads(request.form["kept"]))
        except BadData:
            return None
    if (user_id := _find_typist()) is None or not _PASSWORDS.isdisjoint(request.form):
        return None
    fields = [each for each in request.form.items(multi=True) if each[0] not in ("csrf_token", "typist")]
    files = [(name, file.filename) for name, file in request.files.items(multi=True) if file.filename]
    return KeptForm(user_id, this_address(), fields, files)


def _signer(purpose: str) -> URLSafeSerializer:
    return URLSafeSerializer(current_app.config["SECRET_KEY"], salt=purpose)


def is_anothers_form() -> bool:
    """Whether this request sends a form that was given to someone other than who is signed in now."""
    return current_user.is_authenticated and _find_typist() not in (None, current_user.id)


def _find_typist() -> int | None:
    try:
        return int(_signer("typist").loads(request.form.get("typist", "")))
    except BadData:
        return None
