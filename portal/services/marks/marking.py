"""A member of the panel gives, or corrects, their marks and revision notes."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from portal.engine.message import Day, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.marks import Mark, MarkSheet
from portal.services.access import closers_of, found, may_act_for_member, require
from portal.services.audit import audit, behalf
from portal.services.errors import RefusedError
from portal.services.marks.exams import Exam, exam_for
from portal.services.notices import notify
from portal.services.transaction import transaction


@dataclass(frozen=True)
class Measure:
    """A criterion as this exam is marked on it. One with no name is the overall mark."""

    criterion: int
    name: str
    weight: int

    @property
    def field(self) -> str:
        return f"mark_{self.criterion}"


def measures_of(exam: Exam) -> list[Measure]:
    """Those of the first marks given, so that a whole panel marks on the same ones."""
    if marks := next((sheet.marks for sheet in exam.sheets.values() if sheet.marks), None):
        return [Measure(mark.criterion, mark.name, mark.weight) for mark in marks]
    criteria = exam.defense.stage.criteria if exam.defense.stage else []
    current = [Measure(each.id, each.name, each.weight) for each in criteria if not each.archived]
    return current or [Measure(0, "", 1)]


def give_marks(
    user: User, defense_id: int, lecturer_id: int, scores: Mapping[int, Decimal], notes: str = ""
) -> None:
    """`scores` are by `Measure.criterion`."""
    with transaction():
        exam = exam_for(user, defense_id)
        member = found(exam.member(lecturer_id))
        require(may_act_for_member(user, member, exam.defense))
        refuse_unless_open(exam)
        marks = [_mark(measure, scores.get(measure.criterion)) for measure in measures_of(exam)]
        sheet = exam.sheets.get(member.id) or MarkSheet(defense_id=defense_id, lecturer=member)
        given = [mark.score for mark in marks]
        if (given, notes) == ([mark.score for mark in sheet.marks], sheet.notes):
            return
        sheet.marks, sheet.notes, sheet.entered_by = marks, notes, user
        db.session.add(sheet)
        for_whom = behalf(user, member)
        audit(user, "marks.give", exam.defense, marks=given, on_behalf_of=for_whom)
        student, link = exam.defense.label, f"/exams/{defense_id}"
        if for_whom:
            news = say("{who} entered your marks for {student}.", who=user.label, student=student)
            notify(member, news, link=link)
        if exam.unmarked == [member]:
            for chair in closers_of(exam.placement):
                if chair.id != user.lecturer_id:
                    news = say("All marks for {student} are in. The exam can be closed.", student=student)
                    notify(chair, news, link=link)


def refuse_unless_open(exam: Exam) -> None:
    if exam.result:
        raise RefusedError(say("This exam is closed. Only the office can reopen it."))
    if not exam.takes_marks:
        raise RefusedError(say("This exam is not held until {day}.", day=Day(exam.placement.day)))


def _mark(measure: Measure, score: Decimal | None) -> Mark:
    if score is None or not score.is_finite() or not 0 <= score <= 100 or score != round(score, 2):
        raise RefusedError(say("Give a mark from 0 to 100, with at most two decimals."), field=measure.field)
    return Mark(criterion=measure.criterion, name=measure.name, weight=measure.weight, score=float(score))
