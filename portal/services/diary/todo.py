"""Everything that waits on one lecturer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from sqlalchemy import Select, func, select
from sqlalchemy.orm import selectinload

from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.revisions import Revision
from portal.models.supervision_logs import SupervisionLog
from portal.models.surveys import Survey
from portal.models.versions import Placement
from portal.services.diary.agenda import attended_by
from portal.services.faculty import today
from portal.services.marks.outstanding import closed_by, lacks_marks, revisions_waiting_on, unclosed_exams
from portal.services.theses.waiting import logs_waiting_on, registrations_waiting_on
from portal.services.wishes.surveys import surveys_waiting_on


@dataclass(frozen=True)
class ToDo:
    marks: Sequence[Placement]
    closings: Sequence[Placement]
    registrations: Sequence[Registration]
    revisions: Sequence[Revision]
    logs: Sequence[SupervisionLog]
    surveys: Sequence[Survey]


def todo_of(lecturer: Lecturer) -> ToDo:
    marks, closings = _exams_waiting_on(lecturer.id, today())
    with_exams = selectinload(Revision.result).selectinload(Result.defense)
    with_papers = selectinload(Registration.documents), selectinload(Registration.round)
    return ToDo(
        marks=db.session.scalars(marks).all(),
        closings=db.session.scalars(closings).all(),
        registrations=db.session.scalars(registrations_waiting_on(lecturer.id).options(*with_papers)).all(),
        revisions=db.session.scalars(revisions_waiting_on(lecturer.id).options(with_exams)).all(),
        logs=db.session.scalars(logs_waiting_on(lecturer.id)).all(),
        surveys=surveys_waiting_on(lecturer),
    )


def count_todo(lecturer: Lecturer) -> int:
    counted: int = sum(db.session.execute(_counts(lecturer.id, today())).one())
    return counted + len(surveys_waiting_on(lecturer))


@lru_cache(maxsize=1000)
def _counts(lecturer_id: int, day: date) -> Select[Any]:
    """Every page of a lecturer's asks this, and the query takes longer to build than to answer."""
    others = (revisions_waiting_on, registrations_waiting_on, logs_waiting_on)
    queries = (*_exams_waiting_on(lecturer_id, day), *(waiting_on(lecturer_id) for waiting_on in others))
    counts = (each.with_only_columns(func.count(), maintain_column_froms=True) for each in queries)
    return select(*(each.order_by(None).scalar_subquery() for each in counts))


def _exams_waiting_on(lecturer_id: int, day: date) -> tuple[Select[Placement], Select[Placement]]:
    """To mark, and to close. A chair is asked to close once all have marked, or else from the next day."""
    held = unclosed_exams(day).where(attended_by(lecturer_id, None))
    ready = ~lacks_marks() | (Placement.day < day.isoformat())
    owed = lacks_marks(lecturer_id)
    return held.where(owed), held.where(closed_by(lecturer_id), ~owed, ready)
