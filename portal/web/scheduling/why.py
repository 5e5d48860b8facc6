"""Why something is left out, and the fixes."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import StringField
from wtforms.validators import Length

from portal.models.plans import PlanPart
from portal.services.common.access import is_staff, may_add_shared_room
from portal.services.common.errors import require
from portal.services.scheduling import fixes, why
from portal.services.scheduling.fixes import ask_for_fixes
from portal.services.scheduling.free_times import build_free_times
from portal.services.scheduling.why import read_situation
from portal.web.common.forms import Form, required_text
from portal.web.common.guard import acting_user, allow
from portal.web.drafts.jobs import launch
from portal.web.plans.parts import page_of_part, wanted_part

pages = Blueprint("why", __name__, url_prefix="/schedules/<int:plan_id>")
pages.add_app_template_global(fixes.load_fixes)
pages.add_app_template_global(why.list_carried_from)


class NewRoomForm(Form):
    code = required_text(lazy_gettext("Code"))
    name = StringField(lazy_gettext("Name"), [Length(max=200)], filters=[lambda text: text or ""])


@pages.route("/why/<int:activity_id>", methods=["GET", "POST"])
@allow(is_staff)
def cause(plan_id: int, activity_id: int) -> ResponseReturnValue:
    part = wanted_part(plan_id)
    activity = why.load_activity(acting_user(), part, activity_id)
    situation = read_situation(part)
    if request.method == "POST":
        launch(why.ask_for_cause(acting_user(), situation, activity))
        return redirect(
            url_for(".cause", plan_id=plan_id, activity_id=activity_id, programme_id=part.programme_id)
        )
    is_left_out, job = activity.code in situation.verdict.missing, why.find_cause_job(situation, activity)
    return render_template(
        "scheduling/why/cause.html",
        plan=part.plan,
        programme=part.programme,
        activity=activity,
        situation=situation,
        job=job,
        free_times=build_free_times(situation, activity, why.list_named_people(situation, job))
        if is_left_out
        else None,
        back=page_of_part(plan_id),
    )


@pages.post("/fixes")
@allow(is_staff)
def look_for_fixes(plan_id: int) -> ResponseReturnValue:
    part = wanted_part(plan_id)
    launch(ask_for_fixes(acting_user(), part))
    return redirect(page_of_part(plan_id) + "#fixes")


@pages.post("/fixes/<int:job_id>/<int:place>")
@allow(is_staff)
def accept(plan_id: int, job_id: int, place: int) -> ResponseReturnValue:
    return _accept(wanted_part(plan_id), (job_id, place), request.args.get("room", 0, int))


@pages.route("/fixes/<int:job_id>/<int:place>/room", methods=["GET", "POST"])
@allow(is_staff)
def room(plan_id: int, job_id: int, place: int) -> ResponseReturnValue:
    part, form = wanted_part(plan_id), NewRoomForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            return _accept(
                part,
                (job_id, place),
                {name: form.data[name] for name in ("code", "name")},
            )
    offer = fixes.load_fix_offer(acting_user(), part, (job_id, place))
    require(offer.adds_room)
    page = render_template(
        "scheduling/why/room.html",
        plan=part.plan,
        programme=part.programme,
        offer=offer,
        rooms=fixes.list_fix_rooms(offer),
        form=form if may_add_shared_room(acting_user()) else None,
        back=page_of_part(plan_id),
    )
    return page, form.status


def _accept(part: PlanPart, which: tuple[int, int], room: int | dict[str, str]) -> ResponseReturnValue:
    launch(fixes.accept_fix(acting_user(), part, which, room))
    flash(gettext("The change is made, and the schedule is being repaired."))
    return redirect(page_of_part(part.plan.id))
