"""One published exam, with its panel and what they have given so far."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.marks import MarkSheet
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.versions import Placement, Seat
from portal.services.access import found, may_open_exam, require
from portal.services.faculty import current_faculty, today
from portal.services.marks.grading import Grade, grade_of
from portal.services.theses.published_exams import sitting_of


@dataclass(frozen=True)
class Exam:
    defense: Defense
    placement: Placement
    sheets: dict[int, MarkSheet]  # by lecturer, of those on the panel
    result: Result | None
    registration: Registration | None  # none if it came from an upload

    @property
    def day(self) -> date:
        return date.fromisoformat(self.placement.day)

    @property
    def takes_marks(self) -> bool:
        return self.result is None and self.day <= today()

    @property
    def panel(self) -> list[Seat]:
        return sorted(self.placement.seats, key=lambda seat: (not seat.chairs, seat.role != "examiner"))

    @property
    def unmarked(self) -> list[Lecturer]:
        return [seat.lecturer for seat in self.panel if seat.lecturer_id not in self.sheets]

    @property
    def grade(self) -> Grade | None:
        faculty = current_faculty()
        return grade_of(self.sheets.values(), faculty.grades, faculty.failing_letter)

    def member(self, lecturer_id: int | None) -> Lecturer | None:
        return next((seat.lecturer for seat in self.panel if seat.lecturer_id == lecturer_id), None)


def exam_for(user: User, defense_id: int) -> Exam:
    defense = found(db.session.scalar(select(Defense).where(Defense.id == defense_id)))
    placement = found(sitting_of(defense_id))
    require(may_open_exam(user, placement))
    seated = {seat.lecturer_id for seat in placement.seats}
    return Exam(
        defense,
        placement,
        {sheet.lecturer_id: sheet for sheet in sheets_of(defense) if sheet.lecturer_id in seated},
        result_of(defense),
        db.session.scalar(select(Registration).where(Registration.defense_id == defense.id)),
    )


def result_of(defense: Defense) -> Result | None:
    return db.session.scalar(select(Result).where(Result.defense_id == defense.id))


def sheets_of(defense: Defense) -> list[MarkSheet]:
    query = select(MarkSheet).where(MarkSheet.defense_id == defense.id).order_by(MarkSheet.id)
    return list(db.session.scalars(query))
