"""A lecturer's list of what waits on them, and their load."""

from flask import Blueprint, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_babel import ngettext

from portal.services.common.access import is_lecturer
from portal.services.common.errors import found
from portal.services.common.faculty import today
from portal.services.outputs.todo import read_todo, read_workload
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list, ticked_ids
from portal.web.exams.logs import approve_seen_logs

pages = Blueprint("todo", __name__)


@pages.get("/todo")
@allow(is_lecturer)
def waiting() -> ResponseReturnValue:
    return render_list("outputs/todo/todo.html", todo=read_todo(found(acting_user().lecturer)))


@pages.post("/todo/logs")
@allow(is_lecturer)
def logs() -> ResponseReturnValue:
    if count := approve_seen_logs(ticked_ids()):
        flash(
            ngettext(
                "%(num)d meeting is approved, and its student has been told.",
                "%(num)d meetings are approved, and their students have been told.",
                count,
            )
        )
    return redirect(url_for(".waiting"))


@pages.get("/workload")
@allow(is_lecturer)
def load() -> ResponseReturnValue:
    return render_template(
        "outputs/todo/load.html", load=read_workload(found(acting_user().lecturer), today())
    )
