"""What a waiting notice says at the moment when it is mailed, which after an outage may be days later.

News tells of something that happened, and stays as it is. A reminder or an invitation speaks of the present,
so it is written again from what is true then, or dropped.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

from portal import page_paths
from portal.messages import Day, Message, Value, say, series
from portal.models.faculty import Lecturer, Student
from portal.models.letters import Letter
from portal.models.notices import Notice
from portal.models.versions import Placement, Seat
from portal.services.bookings.agenda import is_attended_by
from portal.services.common.faculty import now, today
from portal.services.exams import published
from portal.services.outputs.concerns import (
    EXAM_REMINDERS,
    LIMIT_REMINDER,
    STALL_REMINDERS,
    Concern,
    find_exam_concern,
    list_limit_concerns,
    list_own_stalls,
)
from portal.services.outputs.papers.folders import list_exam_items
from portal.services.outputs.papers.letters import INVITATION_READY, INVITATIONS_READY, announce_invitations
from portal.services.plans.placements import get_exam_start
from portal.services.teaching import surveys


@dataclass(frozen=True)
class Statement:
    message: Message
    link: str
    letters: Sequence[Letter] = ()  # that it announces


def restate_notice(notice: Notice) -> Statement | None:
    """Says what the notice has to say now. None if nothing of it is true any more."""
    stored, person = (
        Statement(Message.from_json(notice.message), notice.link),
        notice.lecturer or notice.student,
    )
    template = stored.message.template
    if person is None:
        return stored
    if notice.kind == "reminder":
        for exam in _list_coming_exams(person, today() + timedelta(days=1), notice.link):
            return Statement(
                describe_reminder(exam, dict(published.list_attendees(exam))[person]), notice.link
            )
        return None
    if template in (INVITATION_READY.template, INVITATIONS_READY.template):
        return _restate_invitations(person, notice.link)
    if (concerns := _list_concerns(person, template, notice.link)) is not None:
        owed = (each.reminder for each in concerns if person in each.waits_on)
        return next((replace(stored, message=each) for each in owed if each.template == template), None)
    if template == surveys.WISHES_NEEDED.template and isinstance(person, Lecturer):
        for survey in surveys.list_waiting_surveys(person):
            if surveys.make_wishes_link(survey.semester, person) == notice.link:
                return replace(stored, message=surveys.describe_wishes_needed(survey))
        return None
    return stored


def _list_concerns(person: Lecturer | Student, template: str, link: str) -> list[Concern] | None:
    """Lists what one of the office's reminders could be about now. None if the template is not of one."""
    if template in (each.template for each in EXAM_REMINDERS.values()):
        return list(filter(None, [find_exam_concern(int(link.rpartition("/")[2]))]))
    if template in (each.template for each in STALL_REMINDERS.values()):
        return [each for each in list_own_stalls(person, today()) if each.link == link]
    if template == LIMIT_REMINDER.template:
        return list_limit_concerns(Student.id == person.id, today())
    return None


def describe_reminder(exam: Placement, seat: Seat | None) -> Message:
    when: list[Value] = [Day(exam.day), *published.format_hours_and_room(exam)]
    news = say("Reminder: {exam}, on {when}.", exam=published.describe_exam(exam), when=series(when))
    return say("{news} Your part: {role}.", news=news, role=published.describe_seat(seat)) if seat else news


def _list_coming_exams(person: Lecturer | Student, until: date, link: str) -> list[Placement]:
    """Lists the person's exams that have not begun and that the link leads to. The agenda leads to all."""
    theirs = (
        is_attended_by(person.id, None) if isinstance(person, Lecturer) else is_attended_by(None, person.id)
    )
    moment = now()
    return [
        each
        for each in published.list_exams_between(moment.date(), until, theirs)
        if get_exam_start(each) > moment
        and link in (page_paths.AGENDA, page_paths.EXAM.format(each.activity_id))
    ]


def _restate_invitations(person: Lecturer | Student, link: str) -> Statement | None:
    """Announces the invitations that are valid now. A lecturer's come with the assignment letters."""
    kinds = ("invitation", "assignment") if isinstance(person, Lecturer) else ("invitation",)
    items = list_exam_items([each.activity_id for each in _list_coming_exams(person, date.max, link)])
    letters = [each.valid_letter for each in items if each.contents.kind in kinds and each.valid_letter]
    exams = [each.defense for each in letters if each.kind == "invitation" and each.defense]
    return Statement(*announce_invitations(exams), letters) if exams else None
