"""Cookies, CSRF, size limits and the headers that go on every response."""

from flask import Flask, Response, abort, current_app, request, session
from flask_wtf import CSRFProtect

from portal.settings import MAX_UPLOAD_BYTES, Settings

# Bootstrap draws its form controls with data: images.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'"
)


def init_app(app: Flask) -> None:
    settings: Settings = app.config["SETTINGS"]
    app.config.update(
        SECRET_KEY=settings.secret_key(),
        SESSION_COOKIE_NAME="sidang",
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_COOKIE_SECURE=settings.base_url.startswith("https:"),
        MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES,
        WTF_CSRF_TIME_LIMIT=None,  # a form left open over lunch still works; the token ends with the session
    )
    app.before_request(_refuse_long_form)  # before the token is looked for in it
    CSRFProtect(app)
    app.after_request(_add_headers)


def _refuse_long_form() -> None:
    """Refuses a plain form that is too long. Werkzeug holds only multipart forms to this limit."""
    is_plain, most = request.mimetype == "application/x-www-form-urlencoded", request.max_form_memory_size
    if is_plain and most and (request.content_length or 0) > most:
        abort(413)


def _add_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = CONTENT_SECURITY_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Referrer-Policy"] = "same-origin"
    if current_app.config["SESSION_COOKIE_SECURE"]:  # not for subdomains: the host may be the campus's own
        response.headers["Strict-Transport-Security"] = "max-age=31536000"
    if (request.endpoint or "").endswith("static"):
        response.headers["Cache-Control"] = "private, max-age=600"  # short, since an upgrade keeps the names
        session.accessed = False  # or it would vary by the cookie, which every flashed message changes
    else:
        response.headers["Cache-Control"] = "no-store"  # computers in a faculty office are shared
    return response
