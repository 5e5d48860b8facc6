"""A lecturer's list of what waits on them, and their load."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.common.access import is_lecturer
from portal.services.common.errors import found
from portal.services.common.faculty import today
from portal.services.exams.logs import approve_logs
from portal.services.outputs.todo import read_todo, read_workload
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list, ticked_ids

pages = Blueprint("todo", __name__)


@pages.get("/todo")
@allow(is_lecturer)
def waiting() -> ResponseReturnValue:
    return render_list("outputs/todo/todo.html", todo=read_todo(found(acting_user().lecturer)))


@pages.post("/todo/logs")
@allow(is_lecturer)
def logs() -> ResponseReturnValue:
    approve_logs(acting_user(), ticked_ids())
    flash(gettext("Approved, and the student has been told."))
    return redirect(url_for(".waiting"))


@pages.get("/workload")
@allow(is_lecturer)
def load() -> ResponseReturnValue:
    return render_template(
        "outputs/todo/load.html", load=read_workload(found(acting_user().lecturer), today())
    )
