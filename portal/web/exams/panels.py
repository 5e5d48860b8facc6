"""A round's candidates, their panels, and the load that these put on each lecturer."""

from collections.abc import Sequence

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import SelectMultipleField

from portal.models.activities import Defense
from portal.models.plans import Round
from portal.models.versions import Placement, Seat
from portal.services.common.access import is_staff
from portal.services.common.paging import Page
from portal.services.exams import candidates as exams_candidates
from portal.services.exams import panels, review
from portal.services.exams.chairs import list_possible_chairs, read_eligible_chairs
from portal.services.exams.rounds import load_round
from portal.services.plans.standing import read_standing
from portal.web.common.asking import asking_first
from portal.web.common.forms import Form
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import render_list, wanted_page
from portal.web.common.seen import fingerprint, unless_changed

pages = Blueprint("round_panels", __name__, url_prefix="/schedules/<int:plan_id>")
pages.add_app_template_global(panels.read_fixed_examiners)


@pages.app_template_global()
def list_candidates(plan: Round) -> Page[tuple[Defense, Placement | None]]:
    """Lists the round's candidates, for its own page while it has no version."""
    return review.list_round_exams(plan, None, wanted_page())


@pages.app_template_global()
def fingerprint_panel(seats: Sequence[Seat]) -> str:
    return fingerprint("panel", sorted((seat.lecturer_id, seat.chairs) for seat in seats))


class ExaminersForm(Form):
    """The fixed and excluded examiners of an exam, and its rooms. An open seat is sent as 0."""

    ordered = ("fixed",)

    fixed = SelectMultipleField(
        lazy_gettext("Examiners"),
        coerce=int,
        validate_choice=False,
        filters=[lambda ids: [*filter(None, ids or ())]],
    )
    excluded = SelectMultipleField(lazy_gettext("Never on this panel"), coerce=int, validate_choice=False)
    rooms = SelectMultipleField(lazy_gettext("Only in these rooms"), coerce=int, validate_choice=False)


@pages.get("/candidates")
@allow(is_staff)
def candidates(plan_id: int) -> ResponseReturnValue:
    plan = load_round(acting_user(), plan_id)
    standing = read_standing(plan.whole)
    version = standing.shown(request.args.get("version"))
    exams = review.list_round_exams(plan, version, wanted_page())
    return render_list(
        "exams/rounds/candidates.html", plan=plan, standing=standing, version=version, exams=exams
    )


@pages.get("/load")
@allow(is_staff)
def load(plan_id: int) -> ResponseReturnValue:
    standing = read_standing(load_round(acting_user(), plan_id).whole)
    version = standing.shown(request.args.get("version"))
    loads = review.list_loads(version) if version else []
    return render_list(
        "exams/rounds/load.html", plan=standing.plan, standing=standing, version=version, loads=loads
    )


@pages.route("/exams/<int:exam_id>", methods=["GET", "POST"])
@allow(is_staff)
def exam(plan_id: int, exam_id: int) -> ResponseReturnValue:
    plan = load_round(acting_user(), plan_id)
    defense = panels.get_round_exam(plan, exam_id)
    form = ExaminersForm(
        stored=lambda: {
            "fixed": [each.id for each in panels.list_fixed_examiners(defense)],
            "excluded": [each.id for each in defense.lecturers_as("excluded")],
            "rooms": [each.room_id for each in defense.rooms],
        }
    )
    lecturers, eligible = panels.list_possible_examiners(defense), read_eligible_chairs(plan)
    form.fixed.choices = form.excluded.choices = [(each.id, each.label) for each in lecturers]
    if form.validate_on_submit():
        with form.showing_refusal():
            with asking_first(), form.saving():
                panels.set_rooms(acting_user(), defense, form.rooms.data or ())
                fixed = None if "usual" in request.form else form.fixed.data or []
                panels.set_examiners(acting_user(), defense, fixed, form.excluded.data or ())
            flash(gettext("Saved. It takes effect when you generate."))
            return redirect(url_for(".candidates", plan_id=plan.id))
    form.rooms.choices = [(each.id, each.label) for each in panels.list_possible_rooms(defense)]
    return render_template(
        "exams/rounds/exam.html",
        plan=plan,
        exam=defense,
        form=form,
        lecturers=lecturers,
        places={
            place: list_possible_chairs(place, eligible) for place in panels.list_exam_placements(defense)
        },
        from_board=set(panels.list_fixed_examiners(defense)) != set(defense.lecturers_as("examiner")),
        held=panels.is_held(defense),
        closed=panels.is_closed(defense),
    ), form.status


@pages.post("/exams/<int:exam_id>/chair")
@allow(is_staff)
def chair(plan_id: int, exam_id: int) -> ResponseReturnValue:
    defense = panels.get_round_exam(load_round(acting_user(), plan_id), exam_id)
    published = request.form.get("version") == "published"
    wanted = request.form.get("chair", 0, int)

    def list_seats() -> list[Seat]:
        places = panels.list_exam_placements(defense)
        return [
            seat for each in places if (each.version.state == "published") == published for seat in each.seats
        ]

    def is_done() -> bool:
        return any(seat.chairs and seat.lecturer_id == wanted for seat in list_seats())

    with unless_changed(lambda: fingerprint_panel(list_seats()), is_done):
        panels.change_chair(acting_user(), defense, wanted, published=published)
    flash(gettext("Saved."))
    return redirect(url_for(".exam", plan_id=plan_id, exam_id=exam_id))


@pages.post("/take-back")
@allow(is_staff)
def take_back(plan_id: int) -> ResponseReturnValue:
    exams_candidates.take_back_carried(acting_user(), load_round(acting_user(), plan_id))
    return redirect(url_for("schedules.show", plan_id=plan_id))
