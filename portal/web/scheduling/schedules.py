"""Looking at plans."""

from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.models.jobs import Job
from portal.models.plans import Plan, PlanPart
from portal.services.bookings.published import list_versions_around
from portal.services.common.access import is_staff
from portal.services.common.faculty import is_finished
from portal.services.drafts.jobs import build_unsaved_draft
from portal.services.plans.grid import build_grid_view, get_colour_label
from portal.services.plans.kinds import kind_of
from portal.services.plans.standing import find_latest_job, list_plans, load_plan, read_standing
from portal.services.scheduling.moving_exams import find_moves_job
from portal.services.scheduling.outcome import read_outcome
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list, wanted_page
from portal.web.drafts.jobs import render_progress
from portal.web.plans.parts import wanted_part

pages = Blueprint("schedules", __name__, url_prefix="/schedules")
pages.add_app_template_filter(get_colour_label)
pages.add_app_template_global(find_moves_job)


@pages.app_template_global()
def kind_macros(plan: Plan) -> str:
    """Names the template whose macros fill in what differs between kinds of plan on their shared pages."""
    return f"{kind_of(plan).package}/_kind.html"


@pages.get("")
@allow(is_staff)
def index() -> ResponseReturnValue:
    archived = "archived" in request.args
    plans = list_plans(acting_user(), archived, wanted_page())
    return render_list("scheduling/schedules/index.html", plans=plans, archived=archived)


@pages.get("/<int:plan_id>")
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    return render_template(
        "scheduling/schedules/show.html", **part_context(load_plan(acting_user(), plan_id).whole)
    )


@pages.get("/<int:plan_id>/progress")
@allow(is_staff)
def progress(plan_id: int) -> ResponseReturnValue:
    return render_progress(_job(plan_id))


@pages.get("/<int:plan_id>/best-so-far")
@allow(is_staff)
def best_so_far(plan_id: int) -> ResponseReturnValue:
    """Renders a search's best schedule, or no content while there is none newer than the page has `seen`."""
    job = _job(plan_id)
    fingerprint = job and f"{job.placed}.{job.cost}"
    if not job or fingerprint == request.args.get("seen") or not (version := build_unsaved_draft(job)):
        return "", 204
    view = build_grid_view(version, {}, request.args.get("day", ""))
    return render_template("scheduling/schedules/_best_so_far.html", view=view, fingerprint=fingerprint)


def _job(plan_id: int) -> Job | None:
    return find_latest_job(wanted_part(plan_id))


def part_context(part: PlanPart) -> dict[str, Any]:
    """Reads all that the page of a plan, or of one programme's part of it, shows."""
    standing = read_standing(part)
    version = standing.shown(request.args.get("version"))
    is_history = version is not None and version.state == "published" and is_finished(part.plan)
    is_open = standing.step not in ("wait", "archived") and not is_history
    return {
        "plan": part.plan,
        "programme": part.programme,
        "standing": standing,
        "around": list_versions_around(part.plan),
        "version": version,
        "review": kind_of(part.plan).review(part, version) if is_open else None,
        "outcome": version and read_outcome(version),
        "view": version and build_grid_view(version, request.args, request.args.get("day", "")),
    }
