"""Marks, closings and sign-offs that are still owed, as queries for the lists of lecturers and the office."""

from datetime import date

from sqlalchemy import ColumnElement, Select, exists, func, select
from sqlalchemy.orm import aliased

from portal.models.marks import MarkSheet
from portal.models.plans import Plan
from portal.models.results import Result
from portal.models.revisions import Revision, SignOff
from portal.models.versions import Placement, Seat
from portal.services.diary.bookings import published_placements


def unclosed_exams(until: date) -> Select[Placement]:
    """Published exams up to that day, oldest first. ISO dates sort as text."""
    closed = exists().where(Result.defense_id == Placement.activity_id)
    return (
        published_placements(Plan.kind == "exams")
        .where(Placement.day <= until.isoformat(), ~closed)
        .order_by(Placement.day, Placement.start, Placement.id)
    )


def has_marked() -> ColumnElement[bool]:
    """Of a `Seat` in a `Placement`."""
    own = MarkSheet.defense_id == Placement.activity_id, MarkSheet.lecturer_id == Seat.lecturer_id
    return exists().where(*own).correlate(Placement, Seat)


def lacks_marks(lecturer_id: int | None = None) -> ColumnElement[bool]:
    """Of a `Placement`: that member, or else any, has not marked."""
    unmarked = ~has_marked()
    return Placement.seats.any(unmarked & (Seat.lecturer_id == lecturer_id) if lecturer_id else unmarked)


def closed_by(lecturer_id: int) -> ColumnElement[bool]:
    """`access.closers_of`, for a query of `Placement`."""
    seats, own = Placement.seats, Seat.lecturer_id == lecturer_id
    examines = seats.any(own & (Seat.role == "examiner")) | ~seats.any(Seat.role == "examiner")
    return seats.any(own & Seat.chairs) | (~seats.any(Seat.chairs) & seats.any(own) & examines)


def revisions_waiting_on(lecturer_id: int) -> Select[Revision]:
    """The latest of each exam, unless this member has answered it or has signed an earlier one."""
    other = aliased(Revision)
    latest = select(func.max(other.id)).where(other.result_id == Revision.result_id).scalar_subquery()
    answered = exists().where(
        SignOff.revision_id == other.id,
        other.result_id == Revision.result_id,
        SignOff.lecturer_id == lecturer_id,
        SignOff.accepted | (other.id == Revision.id),
    )
    sat = select(MarkSheet.defense_id).where(MarkSheet.lecturer_id == lecturer_id, ~MarkSheet.absent)
    return (
        select(Revision)
        .join(Revision.result)
        .where(Result.cleared_on.is_(None), Result.defense_id.in_(sat), Revision.id == latest, ~answered)
        .order_by(Revision.id)
    )
