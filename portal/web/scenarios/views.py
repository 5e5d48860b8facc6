"""What if: the scenarios of a semester, and its two questions."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.models.plans import Semester
from portal.models.scenarios import Scenario
from portal.services.access import is_staff
from portal.services.board.history import as_seen
from portal.services.jobs.questions import questions_of
from portal.services.scenarios import keeping, room_need, solving, wish_cost
from portal.services.scenarios.comparing import compare, preview
from portal.services.schedules.browsing import view_of
from portal.services.schedules.members import lecturers_of
from portal.services.schedules.outcome import quality_of
from portal.services.schedules.plans import standing_of
from portal.services.semesters.starting import semester_for
from portal.web.guard import acting_user, allow
from portal.web.jobs.views import launch
from portal.web.scenarios.forms import ScenarioForm
from portal.web.wishes.painter import posted_paint

pages = Blueprint("scenarios", __name__, url_prefix="/schedules/<int:plan_id>/what-if")


@pages.get("")
@allow(is_staff)
def overview(plan_id: int) -> ResponseReturnValue:
    plan = semester_for(acting_user(), plan_id)
    return _page(
        "overview",
        plan,
        comparison=compare(plan, keeping.scenarios_of(plan)),
        rooms_job=questions_of(plan, room_need.TASK).get(""),
        wish_jobs=questions_of(plan, wish_cost.TASK),
        lecturers={str(each.id): each.label for each in lecturers_of(plan)},
    )


@pages.post("/rooms")
@allow(is_staff)
def ask_rooms(plan_id: int) -> ResponseReturnValue:
    launch(solving.ask_about(acting_user(), semester_for(acting_user(), plan_id), room_need.TASK))
    return redirect(url_for(".overview", plan_id=plan_id, _anchor="rooms"))


@pages.post("/wish")
@allow(is_staff)
def ask_wish(plan_id: int) -> ResponseReturnValue:
    plan = semester_for(acting_user(), plan_id)
    lecturer = keeping.lecturer_in(plan, request.form.get("lecturer", type=int))
    launch(solving.ask_about(acting_user(), plan, wish_cost.TASK, str(lecturer.id)))
    return redirect(url_for(".overview", plan_id=plan_id, _anchor="wish"))


@pages.route("/new", methods=["GET", "POST"])
@allow(is_staff)
def new(plan_id: int) -> ResponseReturnValue:
    plan, form = semester_for(acting_user(), plan_id), ScenarioForm(closed_rooms=request.args.getlist("room"))
    form.offer(plan)
    if form.validate_on_submit():
        with form.showing_refusal():
            scenario = keeping.add_scenario(acting_user(), plan, form.terms, form.key.data or "")
            return _go_on(scenario, form.lecturer.data)
    return _page("form", plan, form=form, scenario=None), form.status


@pages.route("/<int:scenario_id>/change", methods=["GET", "POST"])
@allow(is_staff)
def change(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenario = keeping.scenario_for(acting_user(), plan_id, scenario_id)
    form = ScenarioForm(obj=scenario)
    form.offer(scenario.semester)
    if form.validate_on_submit():
        with form.showing_refusal():
            keeping.change_scenario(acting_user(), scenario, form.terms)
            return _go_on(scenario, form.lecturer.data)
    return _page("form", scenario.semester, form=form, scenario=scenario), form.status


@pages.route("/<int:scenario_id>/wishes/<int:lecturer_id>", methods=["GET", "POST"])
@allow(is_staff)
def wishes(plan_id: int, scenario_id: int, lecturer_id: int) -> ResponseReturnValue:
    scenario = keeping.scenario_for(acting_user(), plan_id, scenario_id)
    lecturer = keeping.lecturer_in(scenario.semester, lecturer_id)
    week = keeping.week_in(scenario, lecturer)
    if request.method == "POST":
        keeping.try_wishes(acting_user(), scenario, lecturer, {**week.paint, **posted_paint(week)})
        return _go_on(scenario)
    return _page("wishes", scenario.semester, lecturer=lecturer, week=week)


@pages.get("/<int:scenario_id>")
@allow(is_staff)
def show(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenario = keeping.scenario_for(acting_user(), plan_id, scenario_id)
    (trial,) = compare(scenario.semester, [scenario]).trials
    tried = preview(scenario.semester, trial.job.answer) if trial.job and trial.job.answer else None
    view = tried and view_of(tried, request.args, request.args.get("day", ""))
    return _page(
        "show", scenario.semester, trial=trial, tried=tried, view=view, quality=tried and quality_of(tried)
    )


@pages.post("/<int:scenario_id>/solve")
@allow(is_staff)
def solve(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    return _go_on(keeping.scenario_for(acting_user(), plan_id, scenario_id))


@pages.post("/<int:scenario_id>/adopt")
@allow(is_staff)
def adopt(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenario = keeping.scenario_for(acting_user(), plan_id, scenario_id)
    with as_seen(scenario.semester, None, request.args.get("seen", "")):
        solving.adopt(acting_user(), scenario)
    flash(gettext("Adopted. Its changes are now the semester's, and its schedule is the draft."))
    return redirect(url_for("schedules.show", plan_id=plan_id))


@pages.post("/<int:scenario_id>/remove")
@allow(is_staff)
def remove(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    keeping.remove_scenario(acting_user(), keeping.scenario_for(acting_user(), plan_id, scenario_id))
    return redirect(url_for(".overview", plan_id=plan_id))


def _go_on(scenario: Scenario, lecturer_id: str = "") -> ResponseReturnValue:
    """To paint that lecturer's wishes, or else to wait for the schedule."""
    plan_id = scenario.semester_id
    if lecturer_id:
        return redirect(url_for(".wishes", plan_id=plan_id, scenario_id=scenario.id, lecturer_id=lecturer_id))
    launch(solving.ask_for_schedule(acting_user(), scenario))
    return redirect(url_for(".overview", plan_id=plan_id))


def _page(name: str, plan: Semester, **context: object) -> str:
    return render_template(f"scenarios/{name}.html", plan=plan, standing=standing_of(plan), **context)
