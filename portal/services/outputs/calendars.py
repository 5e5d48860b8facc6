"""One person's agenda as a calendar feed, behind a secret link.

An entry's UID names the exam, or the class and which of its weekly meetings it is, traced through the
versions. It never names a time or a room, so an entry that moves stays the same entry. A weekly one repeats
at its latest time, and the weeks of earlier versions are its exceptions.
"""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date, timedelta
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
from portal.services.bookings.published import select_published
from portal.services.common.access import has_agenda, signed_in
from portal.services.common.audit import audit
from portal.services.common.errors import found, require
from portal.services.common.faculty import current_faculty, get_time_zone
from portal.services.common.languages import format_message, get_language
from portal.services.common.transaction import transaction
from portal.services.exams import published
from portal.services.plans.differences import pair_meetings
from portal.services.plans.placements import get_position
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
    # A make-up's placement has no id, nor has that of a missed meeting of a class that moved.
    usual = [duty for duty in duties if not duty.is_exam and duty.placement.id is not None]
    numbers = _number_meetings({duty.placement.activity_id for duty in usual})
    revisions = {each.plan_id: each.number or 0 for each in db.session.scalars(select_published())}
    weekly: dict[tuple[int, int], list[Duty]] = defaultdict(list)
    for duty in usual:
        weekly[duty.placement.activity_id, numbers[duty.placement]].append(duty)
    make_ups = {duty.change: duty for duty in duties if duty.is_make_up and not duty.is_off}

    def entry(duty: Duty, part: str) -> Entry:
        """Builds an entry. Its key holds when the plan was made, which keeps two portals' UIDs apart."""
        plan = duty.placement.version.plan
        key = f"{plan.created_at.isoformat()}/{duty.placement.activity_id}/{part}"
        return Entry(
            key, get_time_zone(plan), _build_occurrence(duty, language), revision=revisions.get(plan.id, 0)
        )

    yield from (entry(duty, "exam") for duty in duties if duty.is_exam)
    for (_, number), meetings in weekly.items():
        latest, by_week = meetings[-1], _spread_over_weeks(meetings)
        exceptions = {}
        for day, due in by_week.items():
            held = make_ups.pop(due.change, None) if due and due.is_off else due
            if (
                held is None
                or held.is_make_up
                or get_position(held.placement) != get_position(latest.placement)
            ):
                exceptions[day] = _build_occurrence(held, language) if held else None
        first = replace(latest, day=min(by_week))
        yield replace(entry(first, str(number)), dates=list(by_week), exceptions=exceptions)
    for change, duty in make_ups.items():
        assert change is not None
        yield entry(duty, f"{change.day}/{change.start}")


def _spread_over_weeks(meetings: list[Duty]) -> dict[date, Duty | None]:
    """Lays one meeting's weeks on the evenly spaced dates of its latest weekday, with None for a gap."""
    latest = meetings[-1].day
    by_week = {each.day + timedelta(days=latest.weekday() - each.day.weekday()): each for each in meetings}
    is_alternate = all(each.placement.weeks != "every" for each in meetings)
    step = 14 if is_alternate and not any((latest - day).days % 14 for day in by_week) else 7
    days = (min(by_week) + timedelta(days=n) for n in range(0, (latest - min(by_week)).days + 1, step))
    return {day: by_week.get(day) for day in days}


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
