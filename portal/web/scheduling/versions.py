"""Reading, comparing and restoring versions."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.bookings.consequences import collecting_consequences
from portal.services.common.access import is_staff, may_manage
from portal.services.common.errors import require
from portal.services.drafts.announcing import compare_versions, describe_place
from portal.services.plans.grid import build_grid_view
from portal.services.plans.standing import load_plan, load_version
from portal.services.plans.versions import find_draft, list_versions
from portal.services.scheduling.restoring import restore_version
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.common.lists import render_list

pages = Blueprint("versions", __name__, url_prefix="/schedules/<int:plan_id>/versions")
pages.add_app_template_global(compare_versions)
pages.add_app_template_filter(describe_place)


@pages.get("")
@allow(is_staff)
def index(plan_id: int) -> ResponseReturnValue:
    plan = load_plan(acting_user(), plan_id)
    return render_list("scheduling/versions/index.html", plan=plan, versions=list_versions(plan))


@pages.get("/<int:version_id>")
@allow(is_staff)
def show(plan_id: int, version_id: int) -> ResponseReturnValue:
    version = load_version(acting_user(), plan_id, version_id)
    require(may_manage(acting_user(), version.plan))
    view = build_grid_view(version, request.args, request.args.get("day", ""))
    draft = find_draft(version.plan.whole)
    return render_template(
        "scheduling/versions/version.html", plan=version.plan, version=version, view=view, draft=draft
    )


@pages.get("/compare")
@allow(is_staff)
def comparison(plan_id: int) -> ResponseReturnValue:
    plan = load_plan(acting_user(), plan_id)
    old, new = (
        load_version(acting_user(), plan_id, request.args.get(name, 0, int)) for name in ("old", "new")
    )
    return render_list(
        "scheduling/versions/compare.html",
        plan=plan,
        versions=list_versions(plan),
        old=old,
        new=new,
        comparison=compare_versions(old, new),
    )


@pages.post("/<int:version_id>/restore")
@allow(is_staff)
def restore(plan_id: int, version_id: int) -> ResponseReturnValue:
    version = load_version(acting_user(), plan_id, version_id)
    with collecting_consequences() as dropped:
        restore_version(acting_user(), version, request.args.get("seen", ""))
    flash(gettext("Restored as a draft. People see it only once you publish it."))
    if dropped:
        flash(" ".join(map(in_words, dropped)), "refusal")
    return redirect(url_for("schedules.show", plan_id=plan_id))
