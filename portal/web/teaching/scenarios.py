"""What if: the scenarios of a semester, and its two questions."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext, lazy_gettext
from wtforms import BooleanField, SelectField, SelectMultipleField, StringField
from wtforms.validators import Length

from portal.models.plans import Semester
from portal.models.scenarios import Scenario
from portal.services.common.access import is_staff
from portal.services.drafts.history import unless_edited
from portal.services.drafts.jobs import read_jobs
from portal.services.plans.grid import build_grid_view
from portal.services.plans.members import read_plan_lecturers, read_plan_rooms
from portal.services.plans.rules import PRESETS
from portal.services.plans.standing import read_standing
from portal.services.scheduling.outcome import describe_quality
from portal.services.teaching import questions, scenarios
from portal.services.teaching.scenarios import ScenarioTerms, compare_scenarios, preview_scenario
from portal.services.teaching.semesters import load_semester
from portal.web.common.asking import asking_first
from portal.web.common.forms import CreatingForm, read_attributes
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words, write_day
from portal.web.drafts.jobs import launch
from portal.web.teaching.wishes import as_posted, painter_form, read_cells

pages = Blueprint("scenarios", __name__, url_prefix="/schedules/<int:plan_id>/what-if")


class ScenarioForm(CreatingForm):
    closed_rooms = SelectMultipleField(lazy_gettext("Rooms to do without"))
    closed_days = SelectMultipleField(lazy_gettext("Days to do without"))
    lecturer = SelectField(
        lazy_gettext("Other wishes for a lecturer"),
        default="",
        description=lazy_gettext(
            "You paint them on the next page. The lecturer's own answer stays as it is."
        ),
    )
    preset = SelectField(lazy_gettext("Rules"), default="")
    few_moves = BooleanField(
        lazy_gettext("Move as few classes as possible"),
        description=lazy_gettext("Otherwise the whole week is planned anew, for the best result."),
    )
    name = StringField(lazy_gettext("Name (optional)"), [Length(max=200)])

    def offer(self, plan: Semester) -> None:
        self.closed_rooms.choices = [(room.code, room.label) for room in read_plan_rooms(plan)]
        self.closed_days.choices = [(day, write_day(day)) for day in plan.days]
        lecturers = [(str(each.id), each.label) for each in read_plan_lecturers(plan)]
        self.lecturer.choices = [("", gettext("Nobody")), *lecturers]
        presets = [(key, in_words(preset.title)) for key, preset in PRESETS.items()]
        self.preset.choices = [("", gettext("As they are now")), *presets]

    @property
    def terms(self) -> ScenarioTerms:
        rooms, days = (list(dict.fromkeys(each.data or ())) for each in (self.closed_rooms, self.closed_days))
        return ScenarioTerms(
            (self.name.data or "").strip(), rooms, days, self.preset.data, self.few_moves.data
        )


@pages.get("")
@allow(is_staff)
def overview(plan_id: int) -> ResponseReturnValue:
    plan = load_semester(acting_user(), plan_id)
    return _page(
        "overview",
        plan,
        comparison=compare_scenarios(plan, scenarios.list_scenarios(plan)),
        rooms_job=read_jobs(plan, questions.FEWEST_ROOMS).get(""),
        wish_jobs=read_jobs(plan, questions.WISH_COST),
        lecturers={str(each.id): each.label for each in read_plan_lecturers(plan)},
    )


@pages.post("/rooms")
@allow(is_staff)
def ask_rooms(plan_id: int) -> ResponseReturnValue:
    launch(
        scenarios.ask_about_semester(
            acting_user(), load_semester(acting_user(), plan_id), questions.FEWEST_ROOMS
        )
    )
    return redirect(url_for(".overview", plan_id=plan_id, _anchor="rooms"))


@pages.post("/wish")
@allow(is_staff)
def ask_wish(plan_id: int) -> ResponseReturnValue:
    plan = load_semester(acting_user(), plan_id)
    lecturer = scenarios.require_plan_lecturer(plan, request.form.get("lecturer", type=int))
    launch(scenarios.ask_about_semester(acting_user(), plan, questions.WISH_COST, str(lecturer.id)))
    return redirect(url_for(".overview", plan_id=plan_id, _anchor="wish"))


@pages.route("/new", methods=["GET", "POST"])
@allow(is_staff)
def new(plan_id: int) -> ResponseReturnValue:
    plan, form = (
        load_semester(acting_user(), plan_id),
        ScenarioForm(closed_rooms=request.args.getlist("room")),
    )
    form.offer(plan)
    if form.validate_on_submit():
        with form.showing_refusal():
            scenario = scenarios.add_scenario(acting_user(), plan, form.terms, form.key.data or "")
            return _go_on(scenario, form.lecturer.data)
    return _page("form", plan, form=form, scenario=None), form.status


@pages.route("/<int:scenario_id>/change", methods=["GET", "POST"])
@allow(is_staff)
def change(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenario = scenarios.load_scenario(acting_user(), plan_id, scenario_id)
    form = ScenarioForm(
        stored=lambda: read_attributes(scenario, "name", "closed_rooms", "closed_days", "preset", "few_moves")
    )
    form.offer(scenario.semester)
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                scenarios.change_scenario(acting_user(), scenario, form.terms)
            return _go_on(scenario, form.lecturer.data)
    return _page("form", scenario.semester, form=form, scenario=scenario), form.status


@pages.route("/<int:scenario_id>/wishes/<int:lecturer_id>", methods=["GET", "POST"])
@allow(is_staff)
def wishes(plan_id: int, scenario_id: int, lecturer_id: int) -> ResponseReturnValue:
    scenario = scenarios.load_scenario(acting_user(), plan_id, scenario_id)
    lecturer = scenarios.require_plan_lecturer(scenario.semester, lecturer_id)
    week = scenarios.read_scenario_week(scenario, lecturer)
    form = painter_form(week, stored=lambda: read_cells(scenarios.read_scenario_week(scenario, lecturer)))
    if form.validate_on_submit():
        with form.showing_refusal():
            with form.saving():
                scenarios.try_wishes(acting_user(), scenario, lecturer, as_posted(form, week).paint)
            return _go_on(scenario)
    week = as_posted(form, week)
    return _page("wishes", scenario.semester, form=form, lecturer=lecturer, week=week), form.status


@pages.get("/<int:scenario_id>")
@allow(is_staff)
def show(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenario = scenarios.load_scenario(acting_user(), plan_id, scenario_id)
    (trial,) = compare_scenarios(scenario.semester, [scenario]).trials
    tried = preview_scenario(scenario.semester, trial.job.answer) if trial.job and trial.job.answer else None
    view = tried and build_grid_view(tried, request.args, request.args.get("day", ""))
    return _page(
        "show",
        scenario.semester,
        trial=trial,
        tried=tried,
        view=view,
        quality=tried and describe_quality(tried),
    )


@pages.post("/<int:scenario_id>/solve")
@allow(is_staff)
def solve(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    return _go_on(scenarios.load_scenario(acting_user(), plan_id, scenario_id))


@pages.post("/<int:scenario_id>/adopt")
@allow(is_staff)
def adopt(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenario = scenarios.load_scenario(acting_user(), plan_id, scenario_id)
    back = url_for(".show", plan_id=plan_id, scenario_id=scenario_id)
    with asking_first(back), unless_edited(scenario.semester.whole, request.args.get("seen", "")):
        scenarios.adopt_scenario(acting_user(), scenario)
    flash(gettext("Adopted. Its changes are now the semester's, and its schedule is the draft."))
    return redirect(url_for("schedules.show", plan_id=plan_id))


@pages.post("/<int:scenario_id>/remove")
@allow(is_staff)
def remove(plan_id: int, scenario_id: int) -> ResponseReturnValue:
    scenarios.remove_scenario(acting_user(), scenarios.load_scenario(acting_user(), plan_id, scenario_id))
    return redirect(url_for(".overview", plan_id=plan_id))


def _go_on(scenario: Scenario, lecturer_id: str = "") -> ResponseReturnValue:
    """Redirects to paint that lecturer's wishes, or else asks for the schedule and goes to wait for it."""
    plan_id = scenario.semester_id
    if lecturer_id:
        return redirect(url_for(".wishes", plan_id=plan_id, scenario_id=scenario.id, lecturer_id=lecturer_id))
    launch(scenarios.ask_for_schedule(acting_user(), scenario))
    return redirect(url_for(".overview", plan_id=plan_id))


def _page(name: str, plan: Semester, **context: object) -> str:
    return render_template(
        f"teaching/scenarios/{name}.html", plan=plan, standing=read_standing(plan.whole), **context
    )
