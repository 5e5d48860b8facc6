"""What will hurt, told before generating. The engine does the counting."""

from collections.abc import Iterator, Sequence

from sqlalchemy import func, select

from portal.engine.choices import Choices
from portal.engine.message import Message, say, series
from portal.engine.problem import Activity
from portal.engine.rules.panels import is_outside_field
from portal.models.database import db
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.services.schedules.forecast import Trouble, choices_in, grouped, shortages
from portal.services.schedules.problems import problem_of


def forecast(plan: Round) -> list[Trouble]:
    """Each trouble once, with the candidates whom it touches. What keeps an exam out comes first."""
    problem = problem_of(plan)
    if not problem.activities:
        return []
    choices = choices_in(problem)
    found = shortages(choices) + grouped(problem, _weak_panels(choices))
    if not problem.rooms:
        found.append((say("The round has no rooms, so its exams will get none."), None))
    if not any(lecturer.chair for lecturer in problem.lecturers):
        found.append(
            (
                say("No lecturer is marked as a chair or has a chair's rank, so any examiner may chair."),
                say("Mark them under Records."),
            )
        )
    return found


def count_unverified(
    plan: Round, states: Sequence[str] = ("with_supervisors", "with_office", "returned")
) -> int:
    pending = Registration.state.in_(states)
    query = select(func.count(Registration.id)).where(Registration.round_id == plan.id, pending)
    return db.session.scalars(query).one()


def _weak_panels(choices: Choices) -> Iterator[tuple[Message, Activity]]:
    lecturers = choices.index.lecturers
    has_chairs = any(lecturer.chair for lecturer in lecturers.values())
    for number, exam in enumerate(choices.index.problem.activities):
        possible = [lecturers[who] for who in choices.examiners_for(number)]
        panel = possible + [lecturers[who] for who in exam.examiners]
        if has_chairs and exam.seats and not any(lecturer.chair for lecturer in panel):
            yield say("None of the possible examiners may chair."), exam
        if sum(not is_outside_field(exam, each) for each in possible) < exam.open_seats <= len(possible):
            message = say(
                "Too few examiners know {fields}, so some will come from another field.",
                fields=series(sorted(exam.fields)),
            )
            yield message, exam
