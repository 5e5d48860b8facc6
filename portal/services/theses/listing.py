"""The lists of theses and registrations, each in a fixed number of queries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy import ColumnElement, Select, SQLColumnExpression, or_, select, true
from sqlalchemy.orm import selectinload

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.registrations import Registration
from portal.models.theses import Supervision, Thesis
from portal.services import access
from portal.services.faculty import today
from portal.services.paging import Page, matching, paginate, paginate_tickable
from portal.services.theses.overview import Step, step_of
from portal.services.theses.progress import (
    Progress,
    active_stages,
    has_graduated,
    progress_of_many,
    stands_at,
)
from portal.services.theses.published_exams import scheduled_thesis_ids
from portal.services.theses.waiting import (
    is_current,
    managed_registrations,
    managed_theses,
    needs_supervisors,
)


@dataclass(frozen=True)
class Filters:
    search: str = ""
    programme_id: int | None = None
    stage_id: int | None = None
    page: int = 1

    def of_students(self, *more_columns: SQLColumnExpression[str]) -> ColumnElement[bool]:
        in_programme = Student.programme_id == self.programme_id if self.programme_id else true()
        return in_programme & matching(self.search, Student.name, Student.code, *more_columns)


@dataclass(frozen=True)
class Row:
    thesis: Thesis
    progress: Progress
    step: Step


def programmes_to_filter_by(user: User) -> Sequence[Programme]:
    query = select(Programme).where(access.managed_programmes(user), ~Programme.archived)
    return db.session.scalars(query.order_by(Programme.code)).all()


def list_theses(user: User, show: str, filters: Filters) -> Page[Row]:
    """`show` is `unassigned`, `graduated` or `archived`, or else those under way."""
    shown = {"unassigned": needs_supervisors(), "graduated": has_graduated()}.get(show, ~has_graduated())
    supervisors = select(Lecturer.id).where(matching(filters.search, Lecturer.name, Lecturer.code))
    by_supervisor = Thesis.supervisions.any(Supervision.lecturer_id.in_(supervisors))
    wanted = or_(filters.of_students(Thesis.title), replace(filters, search="").of_students() & by_supervisor)
    query = managed_theses(user, archived=True) if show == "archived" else managed_theses(user).where(shown)
    query = query.where(wanted, stands_at(filters.stage_id, active_stages()) if filters.stage_id else true())
    order = (Thesis.id,) if show == "unassigned" else (Student.name, Student.code)
    page = paginate_tickable(_with_people(query).order_by(*order), filters.page)
    return replace(page, items=_rows(page.items))


def list_untitled(user: User, filters: Filters) -> Page[Student]:
    """Students for whom the office can enter a title."""
    titled = select(Thesis.student_id).where(~Thesis.archived)
    query = select(Student).where(
        access.managed_students(user), ~Student.archived, Student.id.not_in(titled), filters.of_students()
    )
    return paginate(query.order_by(Student.name, Student.code), filters.page)


def list_registrations(user: User, state: str, filters: Filters) -> Page[Registration]:
    query = managed_registrations(user).where(
        Registration.state == state,
        Registration.stage_id == filters.stage_id if filters.stage_id else true(),
        filters.of_students(Thesis.title),
    )
    loaded = query.options(
        selectinload(Registration.documents),
        selectinload(Registration.approvals),
        selectinload(Registration.round),
        selectinload(Registration.thesis).selectinload(Thesis.supervisions),
    )
    return paginate_tickable(loaded, filters.page, size=100)  # a month's worth, to verify at once


def supervised_by(lecturer: Lecturer) -> list[Row]:
    query = select(Thesis).join(Thesis.student)
    query = query.where(is_current(), Thesis.supervisions.any(Supervision.lecturer_id == lecturer.id))
    return _rows(db.session.scalars(_with_people(query).order_by(Student.name, Student.code)).all())


def _with_people(query: Select[Thesis]) -> Select[Thesis]:
    return query.options(selectinload(Thesis.supervisions))


def _rows(theses: Sequence[Thesis]) -> list[Row]:
    progress = progress_of_many(theses)
    placed = scheduled_thesis_ids(today().isoformat())
    return [
        Row(each, progress[each.id], step_of(each, progress[each.id], placed=each.id in placed))
        for each in theses
    ]
