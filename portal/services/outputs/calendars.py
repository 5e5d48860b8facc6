"""One person's agenda as a calendar feed, behind a secret link.

An entry's UID names the exam, or the class and which of its weekly meetings it is, traced through the
versions. It never names a time or a room, so an entry that moves stays the same entry.
"""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count

from itsdangerous import BadSignature, Signer
from sqlalchemy import select

from portal.documents.calendars.file import Entry, Occurrence, calendar_file
from portal.messages import Day, Message, as_message, say, series
from portal.models.accounts import User
from portal.models.activities import Class
from portal.models.database import db
from portal.models.versions import Placement, Version
from portal.services.bookings.agenda import Duty, list_duties
from portal.services.common.access import has_agenda, signed_in
from portal.services.common.audit import audit
from portal.services.common.errors import found, require
from portal.services.common.faculty import current_faculty, get_time_zone
from portal.services.common.languages import format_message, get_language
from portal.services.common.transaction import transaction
from portal.services.exams import published
from portal.services.plans.differences import pair_meetings
from portal.settings import Settings


def open_feed(user: User) -> None:
    """Gives the user a calendar link, unless they have one."""
    require(has_agenda(user))
    with transaction():
        if user.calendar_key is None:
            user.calendar_key = secrets.token_urlsafe(12)
            audit(user, "calendar.open", user)


def revoke_feed(user: User) -> None:
    with transaction():
        if user.calendar_key is not None:
            user.calendar_key = None
            audit(user, "calendar.revoke", user)


def make_feed_token(user: User, settings: Settings) -> str | None:
    return _make_signer(settings).sign(user.calendar_key).decode() if user.calendar_key else None


def load_feed_owner(token: str, settings: Settings) -> User:
    try:
        key = _make_signer(settings).unsign(token).decode()
    except BadSignature:
        key = ""
    owner: User = found(db.session.scalar(select(User).where(User.calendar_key == key)))
    require(signed_in(owner) and has_agenda(owner))
    return owner


def _make_signer(settings: Settings) -> Signer:
    return Signer(settings.secret_key(), salt="calendar")


def build_calendar(user: User, settings: Settings) -> bytes:
    """Builds the iCalendar file of the user's published duties."""
    require(has_agenda(user))
    entries = _build_entries(list_duties(user.lecturer_id, user.student_id), get_language(user, settings))
    return calendar_file(f"Sidang: {user.label}", entries, current_faculty().time_zone)


def _build_entries(duties: list[Duty], language: str) -> Iterator[Entry]:
    weekly: dict[Placement, list[Duty]] = defaultdict(list)
    for duty in duties:
        if duty.is_exam:
            yield _build_entry(duty, "exam", language)
        elif duty.placement.id is not None:  # a make-up has none, nor a missed meeting of a class that moved
            weekly[duty.placement].append(duty)
    make_ups = {duty.change: duty for duty in duties if duty.is_make_up and not duty.is_off}
    numbers = _number_meetings({each.activity_id for each in weekly})
    for placement, meetings in weekly.items():
        instead = {each.day: make_ups.pop(each.change, None) for each in meetings if each.is_off}
        yield replace(
            _build_entry(meetings[0], str(numbers[placement]), language),
            dates=[each.day for each in meetings],
            exceptions={
                day: _build_occurrence(duty, language) if duty else None for day, duty in instead.items()
            },
        )
    for change, duty in make_ups.items():
        assert change is not None
        yield _build_entry(duty, f"{change.day}/{change.start}", language)


def _build_entry(duty: Duty, part: str, language: str) -> Entry:
    """Builds a duty's entry. Its key holds when the plan was made, which keeps two portals' UIDs apart."""
    version = duty.placement.version
    key = f"{version.plan.created_at.isoformat()}/{duty.placement.activity_id}/{part}"
    return Entry(
        key, get_time_zone(version.plan), _build_occurrence(duty, language), revision=version.number or 0
    )


def _build_occurrence(duty: Duty, language: str) -> Occurrence:
    at = duty.placement
    summary, *lines = (
        format_message(each, language)
        for each in (*_describe_duty(duty), *published.describe_online_link(at))
    )
    return Occurrence(duty.day, at.start, at.end, summary, at.room.label if at.room else "", lines)


def _describe_duty(duty: Duty) -> list[Message]:
    """Describes a duty: first the summary, then the lines of the description."""
    at, activity = duty.placement, duty.placement.activity
    if not isinstance(activity, Class):
        name = (
            say("{exam} ({role})", exam=published.describe_exam(at), role=published.describe_seat(duty.seat))
            if duty.seat
            else None
        )
        return [name or published.describe_exam(at), *published.describe_title_and_panel(at)]
    words = [as_message(activity.label)]
    if duty.change and duty.is_make_up:
        usual = Day(duty.change.day.isoformat())
        words = [say("Make-up class: {name}", name=activity.label), say("Instead of {day}", day=usual)]
    if at.seats:
        words.append(
            say("Lecturers: {names}", names=series((each.lecturer.label for each in at.seats), "; "))
        )
    if activity.groups:
        words.append(say("Groups: {names}", names=series(each.group.code for each in activity.groups)))
    return words


def _number_meetings(class_ids: Collection[int]) -> dict[Placement, int]:
    """Numbers each class's meetings. One keeps the number of the one it succeeds, wherever it has moved."""
    query = select(Placement).join(Placement.version).where(Placement.activity_id.in_(class_ids))
    history: dict[int, dict[int, list[Placement]]] = defaultdict(lambda: defaultdict(list))
    for each in db.session.scalars(
        query.where(Version.state != "draft").order_by(Version.number, Placement.id)
    ):
        history[each.activity_id][each.version_id].append(each)
    numbers: dict[Placement, int] = {}
    for versions in history.values():
        unused, earlier = count(1), list[Placement]()
        for meetings in versions.values():
            for change in pair_meetings(list(earlier), list(meetings)):
                if change.new:
                    numbers[change.new] = numbers[change.old] if change.old else next(unused)
            earlier = meetings
    return numbers
