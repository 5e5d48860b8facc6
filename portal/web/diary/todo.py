"""A lecturer's list of what waits on them, and their load."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.access import found, is_lecturer
from portal.services.diary.todo import todo_of
from portal.services.diary.workload import workload_of
from portal.services.faculty import today
from portal.services.theses.logs import approve_logs
from portal.web.exports.rendering import render_list
from portal.web.guard import acting_user, allow
from portal.web.lists import ticked_ids

pages = Blueprint("todo", __name__)


@pages.get("/todo")
@allow(is_lecturer)
def waiting() -> ResponseReturnValue:
    return render_list("diary/todo.html", todo=todo_of(found(acting_user().lecturer)))


@pages.post("/todo/logs")
@allow(is_lecturer)
def logs() -> ResponseReturnValue:
    approve_logs(acting_user(), ticked_ids())
    flash(gettext("Approved, and the student has been told."))
    return redirect(url_for(".waiting"))


@pages.get("/workload")
@allow(is_lecturer)
def load() -> ResponseReturnValue:
    return render_template("diary/load.html", load=workload_of(found(acting_user().lecturer), today()))
