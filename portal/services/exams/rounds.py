"""Opens a round for registration and changes it later, starting from the faculty's usual terms."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

from babel.dates import format_date
from sqlalchemy import select

from portal.engine.problem import END_OF_DAY, WEEKDAYS, Slot, clock
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room
from portal.models.plans import ExamSession, Round
from portal.services.common.access import may_manage, may_open_round
from portal.services.common.audit import audit
from portal.services.common.dates import read_holidays
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction
from portal.services.exams.candidates import gather_waiting, refresh_candidates
from portal.services.exams.published import update_round_span
from portal.services.plans.editing import refuse_archived
from portal.services.plans.standing import load_plan
from portal.tables.values import YEARS

MOST_DAYS, MOST_SESSIONS_A_DAY = 62, 24
_TEACHING_ROOMS = ("lab", "kelas", "class", "kuliah")  # parts of a room's kind
SessionKey = tuple[date, int]  # its day and start


@dataclass(frozen=True)
class SessionGrid:
    """The days and times from which sessions are ticked."""

    first_day: date
    last_day: date
    starts: tuple[int, ...]
    minutes: int

    @property
    def days(self) -> list[date]:
        return [self.first_day + timedelta(n) for n in range((self.last_day - self.first_day).days + 1)]


@dataclass(frozen=True)
class RoundTerms:
    """What the office chooses when it opens or changes a round."""

    name: str
    grid: SessionGrid
    sessions: frozenset[SessionKey]
    deadline: date
    unused_lecturers: frozenset[int] = frozenset()
    unused_rooms: frozenset[int] = frozenset()


@dataclass(frozen=True)
class SessionOffer:
    """One session of a grid, and why it is off unless ticked. A holiday cannot be ticked."""

    usual: bool
    why_not: Message | None = None
    holiday: bool = False


def read_session_offers(grid: SessionGrid) -> dict[SessionKey, SessionOffer]:
    _check_grid(grid)
    holidays, faculty = read_holidays(grid.first_day, grid.last_day), current_faculty()

    def offer(day: date, start: int) -> SessionOffer:
        if day in holidays:
            return SessionOffer(False, say("Holiday: {name}", name=holidays[day]), holiday=True)
        if WEEKDAYS[day.weekday()] not in faculty.exam_days:
            return SessionOffer(False, say("Not a usual exam day"))
        if _is_during_prayer(day, start, start + grid.minutes):
            return SessionOffer(False, say("Friday prayer"))
        return SessionOffer(True)

    return {(day, start): offer(day, start) for day in grid.days for start in grid.starts}


def _is_during_prayer(day: date, start: int, end: int) -> bool:
    faculty = current_faculty()
    overlaps = start < (faculty.prayer_end or 0) and (faculty.prayer_start or 0) < end
    return overlaps and WEEKDAYS[day.weekday()] == "Fri"


def build_usual_terms(month: date, programme: Programme | None = None) -> RoundTerms:
    """Builds the terms that a month's round starts with, from the faculty's settings.

    If the usual deadline has passed, it takes registrations until the day before it starts, or else today.
    """
    faculty, grid = current_faculty(), _build_usual_grid(month)
    deadline = grid.first_day - timedelta(faculty.registration_days)
    if deadline < today():
        deadline = max(grid.first_day - timedelta(1), min(today(), grid.last_day))
    name = make_round_name(month, programme)
    sessions = frozenset(session for session, offer in read_session_offers(grid).items() if offer.usual)
    return RoundTerms(name, grid, sessions, deadline, unused_rooms=read_unused_rooms(programme))


def make_round_name(month: date, programme: Programme | None) -> str:
    """Makes the usual name of a month's round. A name is a record, so it is in the faculty's language."""
    return f"Ujian skripsi {programme.label + ' ' if programme else ''}{format_date(month, 'MMMM y', 'id')}"


def read_round_terms(plan: Round) -> RoundTerms:
    assert plan.deadline is not None
    first, last = plan.sessions[0], plan.sessions[-1]
    starts = tuple(sorted({session.start for session in plan.sessions}))
    return RoundTerms(
        plan.name,
        SessionGrid(first.day, last.day, starts, first.end - first.start),
        frozenset((session.day, session.start) for session in plan.sessions),
        plan.deadline,
        frozenset(plan.unused_lecturers),
        frozenset(plan.unused_rooms),
    )


def find_month_to_open(programme: Programme | None = None) -> date:
    """Finds the first month that has no round yet and leaves time to register."""
    taken = {each.first_day.replace(day=1) for each in _list_rounds(programme)}
    month, lead = today().replace(day=1), timedelta(current_faculty().registration_days)
    while month in taken or _build_usual_grid(month).first_day - lead < today():
        month = add_months(month, 1)
    return month


def add_months(month: date, count: int) -> date:
    year, index = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, index + 1, 1)


def _build_usual_grid(month: date) -> SessionGrid:
    faculty, first = current_faculty(), month.replace(day=1)
    monday = first + timedelta(days=-first.weekday() % 7, weeks=faculty.exam_week - 1)
    days = [monday + timedelta(WEEKDAYS.index(day)) for day in faculty.exam_days] or [monday]
    holidays = read_holidays(monday, monday + timedelta(weeks=4))
    while all(day in holidays for day in days):  # as around Idul Fitri
        days = [day + timedelta(weeks=1) for day in days]
    return SessionGrid(min(days), max(days), tuple(sorted(faculty.session_starts)), faculty.session_minutes)


def _list_rounds(programme: Programme | None) -> list[Round]:
    whose = Round.programme_id.is_(None) | (Round.programme_id == (programme and programme.id))
    query = select(Round).where(Round.deadline.is_not(None), ~Round.archived, whose)
    return list(db.session.scalars(query.order_by(Round.id)))


def read_unused_rooms(programme: Programme | None) -> frozenset[int]:
    """Reads the ids of the rooms that a new round leaves unticked: the same as in the last round.

    In the first they are labs and classrooms, unless the faculty has no other rooms.
    """
    if earlier := _list_rounds(programme):
        return frozenset(earlier[-1].unused_rooms)
    rooms = db.session.scalars(select(Room).where(~Room.archived)).all()
    teaching = [room.id for room in rooms if any(word in room.kind.casefold() for word in _TEACHING_ROOMS)]
    return frozenset(teaching if len(teaching) < len(rooms) else ())


def _check_grid(grid: SessionGrid) -> None:
    if grid.first_day.year not in YEARS:
        raise RefusedError(say("Check the year."), field="first_day")
    if not 0 <= (grid.last_day - grid.first_day).days < MOST_DAYS:
        message = say("The last day must be within {days} days after the first.", days=MOST_DAYS - 1)
        raise RefusedError(message, field="last_day")
    if not 0 < len(grid.starts) <= MOST_SESSIONS_A_DAY:
        raise RefusedError(say("Give from 1 to {most} times.", most=MOST_SESSIONS_A_DAY), field="starts")
    if max(grid.starts) + grid.minutes > END_OF_DAY:
        raise RefusedError(say("The last session must end by midnight."), field="starts")


def load_round(user: User, plan_id: int) -> Round:
    plan = load_plan(user, plan_id)
    return found(plan if isinstance(plan, Round) else None)


def list_offered_examiners() -> Sequence[Lecturer]:
    query = select(Lecturer).where(~Lecturer.archived, ~Lecturer.outside, Lecturer.examines)
    return db.session.scalars(query.order_by(Lecturer.code)).all()


def list_offered_rooms() -> Sequence[Room]:
    return db.session.scalars(select(Room).where(~Room.archived).order_by(Room.code)).all()


def open_round(
    user: User, terms: RoundTerms, programme: Programme | None = None, key: str | None = None
) -> Round:
    """Opens a round for registration. The same `key` gives the same round, should a form be sent twice."""
    require(may_open_round(user, programme))
    with transaction():
        if key and (earlier := db.session.scalar(select(Round).where(Round.upload_key == key))):
            return load_round(user, earlier.id)
        sessions = _require_sessions(terms)
        if sessions[-1][0] < today():
            raise RefusedError(say("These days have passed."), field="last_day")
        if terms.deadline < today():
            raise RefusedError(say("This day has passed, so nobody could register."), field="deadline")
        plan = Round(programme=programme, upload_key=key)
        _apply_terms(plan, terms, sessions)
        db.session.add(plan)
        audit(user, "round.open", plan)
        gather_waiting(user)
    return plan


def change_round(user: User, plan: Round, terms: RoundTerms) -> None:
    """Changes a round's terms. What is published stays until the office generates and publishes again."""
    require(may_manage(user, plan) and plan.takes_registrations)
    with transaction():
        refuse_archived(plan)
        sessions = _require_sessions(terms)
        _apply_terms(plan, terms, sessions)
        update_round_span(plan)
        audit(user, "round.change", plan)
        refresh_candidates(plan)
        gather_waiting(user)


def add_sessions(plan: Round, slots: Iterable[Slot]) -> None:
    """Adds sessions to a round. One that was opened in the portal gets none during Friday prayer."""
    for slot in slots:
        day = date.fromisoformat(slot.day)
        if not (plan.takes_registrations and _is_during_prayer(day, slot.start, slot.end)):
            plan.sessions.append(ExamSession(day=day, start=slot.start, end=slot.end))
    update_round_span(plan)


def _require_sessions(terms: RoundTerms) -> list[SessionKey]:
    """Returns the ticked sessions in order, or refuses terms whose sessions, deadline or rooms are wrong."""
    offers = read_session_offers(terms.grid)
    sessions = sorted(each for each in terms.sessions if each in offers and not offers[each].holiday)
    if not sessions:
        raise RefusedError(say("Tick at least one session."), field="sessions")
    for (day, start), (next_day, following) in pairwise(sessions):
        if day == next_day and following < start + terms.grid.minutes:
            message = say(
                "On {day} the session at {first} has not ended by {second}.",
                day=Day(day.isoformat()),
                first=clock(start),
                second=clock(following),
            )
            raise RefusedError(message, field="starts")
    if terms.deadline.year not in YEARS:
        raise RefusedError(say("Check the year."), field="deadline")
    if terms.deadline > sessions[-1][0]:
        raise RefusedError(say("Registration must close by the last exam day."), field="deadline")
    if (rooms := list_offered_rooms()) and all(room.id in terms.unused_rooms for room in rooms):
        raise RefusedError(say("Tick at least one room."), field="rooms")
    return sessions


def _apply_terms(plan: Round, terms: RoundTerms, sessions: list[SessionKey]) -> None:
    kept = {(each.day, each.start): each for each in plan.sessions}
    plan.sessions = [kept.get((day, start)) or ExamSession(day=day, start=start) for day, start in sessions]
    for session in plan.sessions:
        session.end = session.start + terms.grid.minutes
    plan.name, plan.deadline = terms.name, terms.deadline
    plan.first_day, plan.last_day = sessions[0][0], sessions[-1][0]
    plan.unused_lecturers, plan.unused_rooms = sorted(terms.unused_lecturers), sorted(terms.unused_rooms)
