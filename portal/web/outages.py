"""A full disk or an absent database: a page that says so, and needs neither."""

from flask import Flask, current_app, request
from flask.typing import ResponseReturnValue
from sqlalchemy.exc import DatabaseError, SQLAlchemyError

from portal.engine.message import say
from portal.models.database import db
from portal.services.upkeep.faults import explain, is_database_away, is_disk_full
from portal.translations.catalogues import translations_for
from portal.web.guard import visitor
from portal.web.language import language_for


def init_app(app: Flask) -> None:
    app.register_error_handler(DatabaseError, _outage)
    app.register_error_handler(OSError, _outage)


def _outage(error: Exception) -> ResponseReturnValue:
    if is_disk_full(error):
        status = 507
        cause = say("The server's disk is full, so nothing was saved. Tell the administrator, and try again.")
    elif is_database_away(error):
        status = 503
        cause = say("The database does not answer. Try again soon, and tell the administrator if it goes on.")
    else:
        raise error
    current_app.logger.error("%s %s: %s", request.method, request.url_rule, explain(error))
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
