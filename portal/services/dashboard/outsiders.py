"""What outside examiners owe. They have no account, so it waits on the office."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.marks import MarkSheet
from portal.models.results import Result
from portal.models.versions import Placement, Seat
from portal.services.dashboard.late_exams import managed_defense_ids
from portal.services.marks.outcomes import aftermaths_of
from portal.services.marks.outstanding import has_marked, unclosed_exams


@dataclass(frozen=True)
class Errand:
    what: Literal["marks", "sign_off"]
    examiner: Lecturer
    exam: Activity


def errands_for_outsiders(user: User, today: date) -> list[Errand]:
    return [*_marks(user, today), *_sign_offs(user)]


def _marks(user: User, today: date) -> list[Errand]:
    query = (
        unclosed_exams(today)
        .add_columns(Lecturer)
        .join(Placement.seats)
        .join(Seat.lecturer)
        .where(Lecturer.outside, ~has_marked(), Placement.activity_id.in_(managed_defense_ids(user)))
    )
    return [Errand("marks", examiner, at.activity) for at, examiner in db.session.execute(query).all()]


def _sign_offs(user: User) -> list[Errand]:
    with_outsider = select(MarkSheet.defense_id).join(MarkSheet.lecturer).where(Lecturer.outside)
    query = (
        select(Result)
        .where(Result.revision_due.is_not(None), Result.cleared_on.is_(None))
        .where(Result.defense_id.in_(with_outsider), Result.defense_id.in_(managed_defense_ids(user)))
        .options(selectinload(Result.defense))
        .order_by(Result.id)
    )
    return [
        Errand("sign_off", signer.lecturer, aftermath.result.defense)
        for aftermath in aftermaths_of(db.session.scalars(query).all())
        for signer in aftermath.signers
        if signer.lecturer.outside and signer.state == "waiting"
    ]
