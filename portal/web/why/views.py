"""Why something is left out, and the fixes."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import StringField
from wtforms.validators import Length

from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.services.access import is_staff, may_add_shared_room, require
from portal.services.why import accepting, causes
from portal.services.why.fixes import ask_for_fixes
from portal.services.why.free_times import free_times_of
from portal.services.why.situation import situation_of
from portal.web.forms import Form, required_text
from portal.web.guard import acting_user, allow
from portal.web.jobs.views import launch
from portal.web.schedules.parts import page_of_part, wanted_part

pages = Blueprint("why", __name__, url_prefix="/schedules/<int:plan_id>")
pages.add_app_template_global(accepting.fixes_for)


class NewRoomForm(Form):
    code = required_text(lazy_gettext("Code"))
    name = StringField(lazy_gettext("Name"), [Length(max=200)], filters=[lambda text: text or ""])


@pages.route("/why/<int:activity_id>", methods=["GET", "POST"])
@allow(is_staff)
def cause(plan_id: int, activity_id: int) -> ResponseReturnValue:
    plan, programme = wanted_part(plan_id)
    activity = causes.activity_for(acting_user(), plan, programme, activity_id)
    situation = situation_of(plan, programme)
    if request.method == "POST":
        launch(causes.ask_for_cause(acting_user(), situation, activity))
        return redirect(
            url_for(
                ".cause", plan_id=plan_id, activity_id=activity_id, programme_id=programme and programme.id
            )
        )
    is_left_out, job = activity.code in situation.verdict.missing, causes.cause_of(situation, activity)
    return render_template(
        "why/cause.html",
        plan=plan,
        programme=programme,
        activity=activity,
        situation=situation,
        job=job,
        free_times=free_times_of(situation, activity, causes.people_named(situation, job))
        if is_left_out
        else None,
        back=page_of_part(plan.id),
    )


@pages.post("/fixes")
@allow(is_staff)
def look_for_fixes(plan_id: int) -> ResponseReturnValue:
    plan, programme = wanted_part(plan_id)
    launch(ask_for_fixes(acting_user(), plan, programme))
    return redirect(page_of_part(plan.id) + "#fixes")


@pages.post("/fixes/<int:job_id>/<int:place>")
@allow(is_staff)
def accept(plan_id: int, job_id: int, place: int) -> ResponseReturnValue:
    return _accept(*wanted_part(plan_id), (job_id, place), request.args.get("room", 0, int))


@pages.route("/fixes/<int:job_id>/<int:place>/room", methods=["GET", "POST"])
@allow(is_staff)
def room(plan_id: int, job_id: int, place: int) -> ResponseReturnValue:
    (plan, programme), form = wanted_part(plan_id), NewRoomForm()
    if form.validate_on_submit():
        with form.showing_refusal():
            return _accept(
                plan, programme, (job_id, place), {name: form.data[name] for name in ("code", "name")}
            )
    offer = accepting.offer_for(acting_user(), plan, programme, (job_id, place))
    require(offer.adds_room)
    page = render_template(
        "why/room.html",
        plan=plan,
        programme=programme,
        offer=offer,
        rooms=accepting.rooms_for(offer),
        form=form if may_add_shared_room(acting_user()) else None,
        back=page_of_part(plan.id),
    )
    return page, form.status


def _accept(
    plan: Plan, programme: Programme | None, which: tuple[int, int], room: int | dict[str, str]
) -> ResponseReturnValue:
    launch(accepting.accept_fix(acting_user(), plan, programme, which, room))
    flash(gettext("The change is made, and the schedule is being repaired."))
    return redirect(page_of_part(plan.id))
