"""Looking at plans."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.models.faculty import Programme
from portal.models.jobs import Job
from portal.models.plans import Round
from portal.models.versions import Version
from portal.services.access import is_staff
from portal.services.diary.bookings import versions_around
from portal.services.jobs.latest import latest_job
from portal.services.rounds.review import exams_of, review_of
from portal.services.schedules.best_so_far import unsaved_draft
from portal.services.schedules.browsing import category, view_of
from portal.services.schedules.moving_exams import moves_for
from portal.services.schedules.outcome import outcome_of
from portal.services.schedules.plans import Standing, list_plans, plan_for, standing_of
from portal.services.schedules.review import review_timetable
from portal.web.exports.rendering import render_list, wanted_page
from portal.web.guard import acting_user, allow
from portal.web.jobs.views import progress_of
from portal.web.schedules.parts import wanted_part

pages = Blueprint("schedules", __name__, url_prefix="/schedules")
pages.add_app_template_filter(category)


@pages.get("")
@allow(is_staff)
def index() -> ResponseReturnValue:
    archived = "archived" in request.args
    plans = list_plans(acting_user(), archived, wanted_page())
    return render_list("schedules/index.html", plans=plans, archived=archived)


@pages.get("/<int:plan_id>")
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    standing = standing_of(plan_for(acting_user(), plan_id))
    plan, version = standing.plan, standing.shown(request.args.get("version"))
    if not isinstance(plan, Round):
        return render_template("schedules/show.html", **timetable_context(standing, version))
    review = exams = None
    if standing.step not in ("wait", "archived"):
        review = review_of(plan, version)
        exams = None if version else exams_of(plan, None, wanted_page())
    return render_template("schedules/show.html", review=review, exams=exams, **_context(standing, version))


def timetable_context(
    standing: Standing, version: Version | None, programme: Programme | None = None
) -> dict[str, Any]:
    is_open = standing.step not in ("wait", "archived")
    review = review_timetable(standing, version, programme) if is_open else None
    moves = moves_for(version) if version and review and review.exam_clashes else None
    return _context(standing, version) | {"programme": programme, "review": review, "exam_moves": moves}


def _context(standing: Standing, version: Version | None) -> dict[str, Any]:
    return {
        "plan": standing.plan,
        "standing": standing,
        "around": versions_around(standing.plan),
        "version": version,
        "outcome": version and outcome_of(version),
        "view": version and view_of(version, request.args, request.args.get("day", "")),
    }


@pages.get("/<int:plan_id>/progress")
@allow(is_staff)
def progress(plan_id: int) -> ResponseReturnValue:
    return progress_of(_job(plan_id))


@pages.get("/<int:plan_id>/best-so-far")
@allow(is_staff)
def best_so_far(plan_id: int) -> ResponseReturnValue:
    """No content while there is nothing newer than what the page has `seen`."""
    job = _job(plan_id)
    stamp = job and f"{job.placed}.{job.cost}"
    if not job or stamp == request.args.get("seen") or not (version := unsaved_draft(job)):
        return "", 204
    view = view_of(version, {}, request.args.get("day", ""))
    return render_template("schedules/_best_so_far.html", view=view, stamp=stamp)


def _job(plan_id: int) -> Job | None:
    return latest_job(*wanted_part(plan_id))
