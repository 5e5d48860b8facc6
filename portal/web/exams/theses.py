"""The page of a thesis, and the lists that lead to it."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.models.theses import Thesis
from portal.services.common import access, errors
from portal.services.common.faculty import list_active_stages
from portal.services.exams.overview import (
    ThesisFilters,
    list_managed_programmes,
    list_supervised,
    list_theses,
    list_untitled,
    read_thesis_overview,
)
from portal.services.exams.progress import Progress
from portal.services.exams.registrations import has_been_held, may_withdraw
from portal.services.exams.theses import find_current_thesis, load_thesis, read_office_queue
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list, wanted_page

pages = Blueprint("theses", __name__)


@pages.get("/thesis")
@allow(access.is_student)
def own() -> ResponseReturnValue:
    student = errors.found(acting_user().student)
    if thesis := find_current_thesis(student):
        return _page_of(thesis)
    return render_template(
        "exams/theses/start.html", student=student, progress=Progress(list_active_stages())
    )


@pages.get("/theses/<int:thesis_id>")
@allow(access.signed_in)
def show(thesis_id: int) -> ResponseReturnValue:
    return _page_of(load_thesis(acting_user(), thesis_id))


@pages.get("/theses")
@allow(access.is_staff)
def index() -> ResponseReturnValue:
    user, shown = acting_user(), request.args.get("show", "")
    return render_list(
        "exams/theses/index.html",
        shown=shown if shown in ("unassigned", "untitled", "no_stage_left", "graduated", "archived") else "",
        rows=list_untitled(user, filters()) if shown == "untitled" else list_theses(user, shown, filters()),
        **list_context(),
    )


@pages.get("/supervision")
@allow(access.is_lecturer)
def supervised() -> ResponseReturnValue:
    lecturer = errors.found(acting_user().lecturer)
    return render_list("exams/theses/supervised.html", lecturer=lecturer, rows=list_supervised(lecturer))


def filters() -> ThesisFilters:
    given = request.args.get
    return ThesisFilters(
        given("search", ""), given("programme", None, int), given("stage", None, int), wanted_page()
    )


def list_context() -> dict[str, object]:
    """Reads what `exams/theses/_office_list.html` shows around its rows."""
    user = acting_user()
    return {
        "queue": read_office_queue(user),
        "programmes": [(each.id, each.label) for each in list_managed_programmes(user)],
        "stages": [(each.id, each.label) for each in list_active_stages()],
    }


def _page_of(thesis: Thesis) -> ResponseReturnValue:
    user, overview = acting_user(), read_thesis_overview(thesis)
    registration, is_open = overview.progress.registration, not (thesis.archived or thesis.student.archived)
    return render_list(
        "exams/theses/show.html",
        overview=overview,
        thesis=thesis,
        acts=is_open and access.may_act_as_student(user, thesis.student),
        manages=is_open and access.may_decide(user, thesis.student),
        archives=access.may_decide(user, thesis.student),
        held=registration is not None and has_been_held(registration),
        withdrawable=registration is not None and may_withdraw(user, registration),
    )
