"""One day of a published round: a text for each person at each exam, and one for a group."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import joinedload

from portal.engine.message import Day, Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Plan
from portal.models.versions import Placement, Seat
from portal.services.access import may_manage, may_see_phone, require
from portal.services.diary.exams import (
    attendees,
    exam_name,
    hours_and_room,
    role_of,
    time_and_place,
    title_and_panel,
)
from portal.services.faculty import current_faculty, today
from portal.services.languages import in_language, language_of
from portal.services.schedules.versions import version_of
from portal.services.whatsapp.links import plain_text, whatsapp_link, whatsapp_number
from portal.settings import Settings

Person = Student | Lecturer


@dataclass(frozen=True)
class Text:
    text: str
    number: str = ""

    @property
    def link(self) -> str:
        return whatsapp_link(self.text, self.number)


@dataclass(frozen=True)
class Invitation:
    person: Person
    role: Message
    message: Text


@dataclass(frozen=True)
class ExamDay:
    day: date
    days: list[date]  # all that have exams
    for_group: Text
    invitations: dict[Placement, list[Invitation]]


def exam_day(user: User, plan: Plan, wanted: date | None, settings: Settings) -> ExamDay | None:
    """By default the next day with exams. None if nothing is published."""
    require(may_manage(user, plan) and plan.kind == "exams")
    version = None if plan.archived else version_of(plan, "published")
    if version is None or not version.placements:
        return None
    days = sorted({date.fromisoformat(each.day) for each in version.placements})
    day = wanted if wanted and wanted in days else next((each for each in days if each >= today()), days[-1])
    exams = [each for each in version.placements if each.day == day.isoformat()]
    exams.sort(key=lambda each: (each.start, each.room.label if each.room else ""))
    faculty = current_faculty()
    accounts = _accounts(person for each in exams for person, _ in attendees(each))

    def invitation(exam: Placement, person: Person, seat: Seat | None) -> Invitation:
        lines = [*_invitation(exam, person, seat), "", faculty.name]
        number = whatsapp_number(person.phone) if may_see_phone(user, person) else ""
        text = _text(lines, language_of(accounts.get(person), settings))
        return Invitation(person, role_of(seat), Text(text, number))

    whole = [*_whole_day(exams), "", faculty.name]
    invitations = {exam: [invitation(exam, *each) for each in attendees(exam)] for exam in exams}
    return ExamDay(day, days, Text(_text(whole, language_of(None, settings))), invitations)


def _invitation(exam: Placement, person: Person, seat: Seat | None) -> list[Message | str]:
    opening = say("Your exam has been scheduled:")
    if seat:
        opening = say("We invite you to this exam, as {role}:", role=role_of(seat))
    details = [exam_name(exam), *time_and_place(exam), *title_and_panel(exam)]
    closing = say("If you cannot come, please tell us at once. Thank you.")
    return [say("Dear {name},", name=person.label), opening, "", *details, "", closing]


def _whole_day(exams: Sequence[Placement]) -> list[Message | str]:
    """With no link to an online room, since a group is wider than a panel."""
    lines: list[Message | str] = [say("Exams on {day}", day=Day(exams[0].day))]
    for exam in exams:
        lines += ["", " \N{MIDDLE DOT} ".join(hours_and_room(exam)), exam_name(exam), *title_and_panel(exam)]
    return lines


def _text(lines: Iterable[Message | str], language: str) -> str:
    return plain_text(in_language(line, language) for line in lines).strip()


def _accounts(people: Iterable[Person]) -> dict[Person, User]:
    """Whose language may be their own."""
    ids = {person.id for person in people}
    query = select(User).where(User.lecturer_id.in_(ids) | User.student_id.in_(ids))
    accounts = db.session.scalars(query.options(joinedload(User.lecturer), joinedload(User.student)))
    return {person: each for each in accounts for person in (each.lecturer, each.student) if person}
