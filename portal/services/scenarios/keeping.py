"""Makes, changes and removes scenarios. Every change drops the schedule that it had."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from sqlalchemy import select

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Semester
from portal.models.scenarios import Scenario
from portal.services.access import found, may_manage, require
from portal.services.errors import RefusedError
from portal.services.jobs.questions import forget
from portal.services.scenarios.changes import painted, require_something_left
from portal.services.scenarios.solving import TASK
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.members import lecturers_of
from portal.services.transaction import transaction
from portal.services.wishes.painting import Paint, Week, week_of

MOST_SCENARIOS = 8  # of one semester; more cannot be read side by side


@dataclass(frozen=True)
class Terms:
    name: str = ""
    closed_rooms: Sequence[str] = ()
    closed_days: Sequence[str] = ()
    preset: str = ""
    few_moves: bool = False


def scenarios_of(plan: Semester) -> Sequence[Scenario]:
    return db.session.scalars(select(Scenario).filter_by(semester_id=plan.id).order_by(Scenario.id)).all()


def scenario_for(user: User, plan_id: int, scenario_id: int) -> Scenario:
    scenario = found(db.session.get(Scenario, scenario_id))
    require(scenario.semester_id == plan_id and may_manage(user, scenario.semester))
    return scenario


def add_scenario(user: User, plan: Semester, terms: Terms, form_key: str) -> Scenario:
    require(may_manage(user, plan))
    with transaction():
        others = scenarios_of(plan)
        if same := next((each for each in others if each.form_key == form_key), None):
            return same
        if len(others) >= MOST_SCENARIOS:
            raise RefusedError(
                say("A semester holds {most} scenarios. Remove one first.", most=MOST_SCENARIOS)
            )
        scenario = Scenario(semester=plan, form_key=form_key)
        db.session.add(scenario)
        db.session.flush()
        change_scenario(user, scenario, terms)
    return scenario


def change_scenario(user: User, scenario: Scenario, terms: Terms) -> None:
    require(may_manage(user, scenario.semester))
    with transaction():
        for column, value in asdict(terms).items():
            setattr(scenario, column, value)
        require_something_left(scenario)
        _start_over(scenario)


def lecturer_in(plan: Semester, lecturer_id: int | None) -> Lecturer:
    return found(next((each for each in lecturers_of(plan) if each.id == lecturer_id), None))


def week_in(scenario: Scenario, lecturer: Lecturer) -> Week:
    real = week_of(scenario.semester, lecturer)
    tried = painted(scenario, lecturer.code)
    return replace(real, paint={cell: tried.get(cell, level) for cell, level in real.paint.items()})


def try_wishes(user: User, scenario: Scenario, lecturer: Lecturer, paint: Paint) -> None:
    """Keeps only the cells that differ from the lecturer's real answer."""
    require(may_manage(user, scenario.semester))
    with transaction():
        real = week_of(scenario.semester, lecturer).paint
        cells = [[*cell, level] for cell, level in paint.items() if real.get(cell, level) != level]
        scenario.wishes = {who: own for who, own in (scenario.wishes | {lecturer.code: cells}).items() if own}
        _start_over(scenario)


def remove_scenario(user: User, scenario: Scenario) -> None:
    require(may_manage(user, scenario.semester))
    with transaction():
        forget(scenario.semester, TASK, str(scenario.id))
        db.session.delete(scenario)


def _start_over(scenario: Scenario) -> None:
    refuse_archived(scenario.semester)
    scenario.adopted = False
    forget(scenario.semester, TASK, str(scenario.id))
