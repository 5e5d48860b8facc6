"""Error pages in the reader's language, also for a full disk or a database that is away."""

from flask import Flask, current_app, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from flask_wtf.csrf import CSRFError
from sqlalchemy.exc import DatabaseError, SQLAlchemyError
from sqlalchemy.orm.exc import ObjectDeletedError
from werkzeug.exceptions import HTTPException, NotFound

from portal.messages import Message, say
from portal.models.database import db
from portal.services.admin.health import format_machine_fault, is_database_away, is_disk_full
from portal.services.common.errors import NotAllowedError, RefusedError, TooOftenError
from portal.services.common.notices import was_led_to
from portal.settings import MAX_UPLOAD_BYTES
from portal.translations.catalogues import translations_for
from portal.web.common.guard import visitor
from portal.web.common.language import language_for

_STATUSES = {NotAllowedError: 404, TooOftenError: 429}


def init_app(app: Flask) -> None:
    app.register_error_handler(RefusedError, refusal_page)
    app.register_error_handler(HTTPException, failure_page)
    app.register_error_handler(DatabaseError, _outage)
    app.register_error_handler(OSError, _outage)
    app.register_error_handler(ObjectDeletedError, _read_again)
    app.register_error_handler(OverflowError, lambda _: failure_page(NotFound()))  # an id too large for SQL


def refusal_page(error: RefusedError) -> ResponseReturnValue:
    if isinstance(error, NotAllowedError) and (user := visitor()):
        current_app.logger.info("Account %s was refused %s %s", user.id, request.method, request.endpoint)
        # A notice and its email outlive their reader's part in the matter.
        if request.method == "GET" and was_led_to(user, request.path):
            flash(gettext("What that notice was about has ended, or no longer concerns you."))
            return redirect(url_for("diary.notices"))
    return render_template("error.html", refusal=error), _STATUSES.get(type(error), 409)


def _read_again(error: ObjectDeletedError) -> ResponseReturnValue:
    """Answers a GET again. Readers take no lock, so an ending search can replace a draft under its page."""
    if request.method != "GET" or g.get("is_reading_again"):
        raise error
    g.is_reading_again = True
    db.session.rollback()
    return current_app.full_dispatch_request()


def failure_page(error: HTTPException) -> ResponseReturnValue:
    db.session.rollback()
    return render_template("error.html", refusal=RefusedError(_explain(error))), error.code or 500


def _explain(error: HTTPException) -> Message:
    if isinstance(error, CSRFError) or error.code == 401:
        return say("This form has expired, so nothing was changed. Reload its page and try again.")
    match error.code:
        case 404 | 405:
            return say("This page does not exist, or is not yours to see.")
        case 413 if 0 < (request.content_length or 0) <= (request.max_content_length or 0):
            return say("That form holds too much text, or too many fields. Send less at once.")
        case 413:
            size = (request.max_content_length or MAX_UPLOAD_BYTES) // 2**20
            return say("That is too large. Send at most {size} MB at once.", size=size)
        case 500:
            return say(
                "Something went wrong on the server. Try again, and tell the administrator if it goes on."
            )
    return say("The portal did not understand that request.")


def _outage(error: Exception) -> ResponseReturnValue:
    if is_disk_full(error):
        status = 507
        cause = say("The server's disk is full, so nothing was saved. Tell the administrator, and try again.")
    elif is_database_away(error):
        status = 503
        cause = say("The database does not answer. Try again soon, and tell the administrator if it goes on.")
    else:
        raise error
    current_app.logger.error("%s %s: %s", request.method, request.url_rule, format_machine_fault(error))
    language = _language()
    words = translations_for(language).gettext
    if "X-CSRFToken" in request.headers:  # from the board or the sheet, which show it in place
        return {"refusal": cause.render(words)}, status
    # Not `render_template`, whose context reads the user from the database.
    page = current_app.jinja_env.get_template("outage.html")
    return page.render(language=language, cause=cause.render(words), _=words), status


def _language() -> str:
    try:
        db.session.rollback()
        return language_for(visitor())
    except SQLAlchemyError:
        return language_for(None)
