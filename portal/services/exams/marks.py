"""Marks: a panel's members give them, they add up to a grade, and some are still owed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import floor

from sqlalchemy import ColumnElement, Select, exists, func, select
from sqlalchemy.orm import aliased

from portal import page_paths
from portal.messages import Day, say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.marks import Mark, MarkSheet
from portal.models.plans import Plan
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.revisions import Revision, SignOff
from portal.models.theses import Thesis
from portal.models.versions import Placement, Seat
from portal.services.bookings.published import select_published_placements
from portal.services.common.access import list_closers, may_act_for_member, may_open_exam, may_see_marks
from portal.services.common.audit import audit, name_behalf
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import current_faculty, is_current_thesis, today
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.exams.published import find_exam_placement, find_shelved_placement


@dataclass(frozen=True)
class Grade:
    mean: float
    letter: str
    passes: bool


def compute_total(sheet: MarkSheet) -> float:
    """Computes the weighted mean of one member's marks, to two decimals."""
    return float(_round_half_up(_compute_exact_total(sheet)))


def compute_grade(
    sheets: Iterable[MarkSheet], steps: Mapping[str, float], failing: str = "E"
) -> Grade | None:
    """Computes a panel's grade, or None without marks. The letter follows the mean, rounded only once."""
    totals = [_compute_exact_total(sheet) for sheet in sheets if sheet.marks]
    if not totals:
        return None
    mean = _round_half_up(sum(totals, Fraction()) / len(totals))
    reached = [letter for letter, least in steps.items() if mean >= Fraction(str(least))]
    return Grade(float(mean), max(reached, key=steps.__getitem__, default=failing), bool(reached))


def _compute_exact_total(sheet: MarkSheet) -> Fraction:
    points = sum((Fraction(str(mark.score)) * mark.weight for mark in sheet.marks), Fraction())
    return points / sum(mark.weight for mark in sheet.marks)


def _round_half_up(value: Fraction) -> Fraction:
    """Rounds to two decimals; a half goes up."""
    return Fraction(floor(value * 100 + Fraction(1, 2)), 100)


@dataclass(frozen=True)
class ExamMarking:
    """A published exam with its panel's marks and, once it is closed, its result."""

    defense: Defense
    placement: Placement
    sheets: dict[int, MarkSheet]  # by lecturer, of those on the panel
    result: Result | None
    registration: Registration | None  # none if it came from an import
    is_shelved: bool = False  # marked, and then taken off the schedule with no result

    @property
    def day(self) -> date:
        return date.fromisoformat(self.placement.day)

    @property
    def takes_marks(self) -> bool:
        return self.result is None and not self.is_shelved and self.day <= today()

    @property
    def panel(self) -> list[Seat]:
        return sorted(self.placement.seats, key=lambda seat: (not seat.chairs, seat.role != "examiner"))

    @property
    def unmarked(self) -> list[Lecturer]:
        return [seat.lecturer for seat in self.panel if seat.lecturer_id not in self.sheets]

    @property
    def grade(self) -> Grade | None:
        faculty = current_faculty()
        return compute_grade(self.sheets.values(), faculty.grades, faculty.failing_letter)

    def member(self, lecturer_id: int | None) -> Lecturer | None:
        return next((seat.lecturer for seat in self.panel if seat.lecturer_id == lecturer_id), None)


def load_exam(user: User, defense_id: int) -> ExamMarking:
    defense = found(db.session.scalar(select(Defense).where(Defense.id == defense_id)))
    published = find_exam_placement(defense_id)
    placement = found(published or find_shelved_placement(defense_id))
    require(may_open_exam(user, placement))
    seated = {seat.lecturer_id for seat in placement.seats}
    return ExamMarking(
        defense,
        placement,
        {sheet.lecturer_id: sheet for sheet in list_mark_sheets(defense) if sheet.lecturer_id in seated},
        find_result(defense),
        db.session.scalar(select(Registration).where(Registration.defense_id == defense.id)),
        is_shelved=published is None,
    )


def find_result(defense: Defense) -> Result | None:
    return db.session.scalar(select(Result).where(Result.defense_id == defense.id))


def list_mark_sheets(defense: Defense) -> list[MarkSheet]:
    query = select(MarkSheet).where(MarkSheet.defense_id == defense.id).order_by(MarkSheet.id)
    return list(db.session.scalars(query))


def find_visible_sheet(user: User, exam: ExamMarking, member: Lecturer) -> MarkSheet | None:
    """Finds a member's sheet as it is now, unless the user must first give their own marks."""
    sheets = {sheet.lecturer_id: sheet for sheet in list_mark_sheets(exam.defense)}
    return sheets.get(member.id) if may_see_marks(user, exam.placement, sheets) else None


@dataclass(frozen=True)
class MarkingCriterion:
    """A criterion as this exam is marked on it. One with no name is the overall mark."""

    criterion: int
    name: str
    weight: int

    @property
    def field(self) -> str:
        return f"mark_{self.criterion}"


def list_criteria(exam: ExamMarking) -> list[MarkingCriterion]:
    """Lists an exam's criteria. The first marks given fix them, so a whole panel marks on the same ones."""
    if marks := next((sheet.marks for sheet in exam.sheets.values() if sheet.marks), None):
        return [MarkingCriterion(mark.criterion, mark.name, mark.weight) for mark in marks]
    criteria = exam.defense.stage.criteria if exam.defense.stage else []
    current = [MarkingCriterion(each.id, each.name, each.weight) for each in criteria if not each.archived]
    return current or [MarkingCriterion(0, "", 1)]


def give_marks(
    user: User, defense_id: int, lecturer_id: int, scores: Mapping[int, Decimal], notes: str | None = ""
) -> None:
    """Saves one panel member's marks and notes. With None for `notes`, those stay.

    `scores` are by criterion id, or 0 for an overall mark.
    """
    with transaction():
        exam = load_exam(user, defense_id)
        member = found(exam.member(lecturer_id))
        require(may_act_for_member(user, member, exam.defense))
        refuse_unless_open(exam)
        if member.id in exam.sheets and not may_see_marks(user, exam.placement, exam.sheets):
            raise RefusedError(say("Give your own marks first."))
        marks = [_make_mark(measure, scores.get(measure.criterion)) for measure in list_criteria(exam)]
        sheet = exam.sheets.get(member.id) or MarkSheet(defense_id=defense_id, lecturer=member)
        given, notes = [mark.score for mark in marks], (sheet.notes or "") if notes is None else notes
        if (given, notes) == ([mark.score for mark in sheet.marks], sheet.notes):
            return
        sheet.marks, sheet.notes, sheet.entered_by = marks, notes, user
        db.session.add(sheet)
        for_whom = name_behalf(user, member)
        audit(user, "marks.give", exam.defense, marks=given, on_behalf_of=for_whom)
        student, link = exam.defense.label, page_paths.EXAM.format(defense_id)
        if for_whom:
            news = say("{who} entered your marks for {student}.", who=user.label, student=student)
            notify(member, news, link=link)
        if exam.unmarked == [member]:
            for chair in list_closers(exam.placement):
                if chair.id != user.lecturer_id:
                    news = say("All marks for {student} are in. The exam can be closed.", student=student)
                    notify(chair, news, link=link)


def refuse_unless_open(exam: ExamMarking) -> None:
    """Refuses an exam that is closed, or whose day has not come."""
    if exam.result:
        raise RefusedError(say("This exam is closed. Only the office can reopen it."))
    if exam.is_shelved:
        raise RefusedError(say("This exam is no longer on the schedule. Its marks stay as they were."))
    if not exam.takes_marks:
        raise RefusedError(say("This exam is not held until {day}.", day=Day(exam.placement.day)))


def _make_mark(measure: MarkingCriterion, score: Decimal | None) -> Mark:
    if score is None or not score.is_finite() or not 0 <= score <= 100 or score != round(score, 2):
        raise RefusedError(say("Give a mark from 0 to 100, with at most two decimals."), field=measure.field)
    return Mark(criterion=measure.criterion, name=measure.name, weight=measure.weight, score=float(score))


def select_unclosed_exams(until: date) -> Select[Placement]:
    """Selects the published exams up to that day with no result, oldest first. ISO dates sort as text."""
    closed = exists().where(Result.defense_id == Placement.activity_id)
    return (
        select_published_placements(Plan.kind == "exams")
        .where(Placement.day <= until.isoformat(), ~closed)
        .where(Placement.activity_id.not_in(select(Defense.id).join(Defense.thesis).where(Thesis.archived)))
        .order_by(Placement.day, Placement.start, Placement.id)
    )


def has_marked() -> ColumnElement[bool]:
    """Whether the lecturer in a `Seat` of a `Placement` has a mark sheet, as an SQL condition."""
    own = MarkSheet.defense_id == Placement.activity_id, MarkSheet.lecturer_id == Seat.lecturer_id
    return exists().where(*own).correlate(Placement, Seat)


def lacks_marks(lecturer_id: int | None = None) -> ColumnElement[bool]:
    """Whether that member, or else any, has yet to mark a `Placement`, as an SQL condition."""
    unmarked = ~has_marked()
    return Placement.seats.any(unmarked & (Seat.lecturer_id == lecturer_id) if lecturer_id else unmarked)


def is_closer(lecturer_id: int) -> ColumnElement[bool]:
    """Whether the lecturer is among `access.closers_of` a `Placement`, as an SQL condition."""
    seats, own = Placement.seats, Seat.lecturer_id == lecturer_id
    examines = seats.any(own & (Seat.role == "examiner")) | ~seats.any(Seat.role == "examiner")
    return seats.any(own & Seat.chairs) | (~seats.any(Seat.chairs) & seats.any(own) & examines)


def is_of_current_thesis() -> ColumnElement[bool]:
    """Whether a `Result` is of no thesis or student that has been archived, as an SQL condition."""
    return Result.defense_id.not_in(select(Defense.id).join(Defense.thesis).where(~is_current_thesis()))


def select_waiting_revisions(lecturer_id: int) -> Select[Revision]:
    """Selects each exam's latest revision, unless this member has answered it or signed an earlier one."""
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
        .where(is_of_current_thesis())
        .order_by(Revision.id)
    )
