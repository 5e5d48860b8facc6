"""Time away: the dates and hours on which a lecturer cannot be given an exam."""

from calendar import Calendar
from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import ColumnElement, delete, select

from portal import page_paths
from portal.engine.problem import END_OF_DAY, WEEKDAYS
from portal.messages import Day, Message, Series, say, series
from portal.models.absences import Excuse
from portal.models.accounts import User
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.services.bookings.agenda import Duty, list_lecturer_duties
from portal.services.common.access import may_keep_agenda, may_rearrange
from portal.services.common.audit import audit, name_behalf
from portal.services.common.dates import hours_overlap
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import list_active_lecturers, list_staff_accounts, now, today
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction

_LONGEST = timedelta(days=366)
_CLASHES_NAMED = 5


@dataclass(frozen=True)
class TimeAway:
    row: Availability
    clashes: list[Duty]  # published, and still to come

    @property
    def whole_days(self) -> bool:
        return (self.row.start, self.row.end) == (0, END_OF_DAY)

    @property
    def fingerprint(self) -> str:
        return _spell_span(self.row)


def load_agenda_lecturer(user: User, lecturer_id: int) -> Lecturer:
    lecturer = found(db.session.get(Lecturer, lecturer_id))
    require(may_keep_agenda(user, lecturer))
    return lecturer


def list_times_away(lecturer: Lecturer) -> list[TimeAway]:
    """Lists the lecturer's times away that are not over yet, soonest first."""
    moment = now()
    coming = [duty for duty in list_lecturer_duties(lecturer) if duty.ends_at > moment]
    rows = [row for row in _list_own_rows(lecturer) if max(row.days) >= moment.date().isoformat()]
    return [
        TimeAway(row, [duty for duty in coming if falls_on(row, duty)])
        for row in sorted(rows, key=lambda row: (row.days[0], row.start))
    ]


def falls_on(row: Availability, duty: Duty) -> bool:
    return duty.day.isoformat() in row.days and hours_overlap(row, duty.placement)


def mark_away(
    user: User, lecturer: Lecturer, days: tuple[date, date], hours: tuple[int, int] = (0, END_OF_DAY)
) -> TimeAway:
    """Marks a lecturer away from the first of `days` to the last, for `hours` on each. Repeats do nothing."""
    require(may_keep_agenda(user, lecturer))
    dates = _expand_dates(*days)
    if not 0 <= hours[0] < hours[1] <= END_OF_DAY:
        raise RefusedError(say("The end must be after the start."), field="end")
    with transaction():
        away, is_new = add_time_away(user, lecturer, dates, hours)
        if is_new:
            first, last = dates[0], dates[-1]
            audit(
                user, "away.mark", lecturer, first=first, last=last, on_behalf_of=name_behalf(user, lecturer)
            )
    return away


def add_time_away(
    user: User, lecturer: Lecturer, dates: list[str], hours: tuple[int, int]
) -> tuple[TimeAway, bool]:
    """Adds a time away unless it exists, and tells those concerned. Returns it, and whether it is new.

    The caller checks access and holds the transaction.
    """
    if known := [
        row for row in _list_own_rows(lecturer) if (row.days, row.start, row.end) == (dates, *hours)
    ]:
        return _with_clashes(lecturer, known[0]), False
    row = Availability(lecturer=lecturer, days=dates, start=hours[0], end=hours[1])
    db.session.add(row)
    away = _with_clashes(lecturer, row)
    _report_clashes(user, lecturer, away)
    if user.lecturer_id != lecturer.id:
        news = say("{who} marked you as away from {day}.", who=user.label, day=Day(dates[0]))
        notify(lecturer, news, link=page_paths.OWN_TIME_AWAY)
    return away, True


def free_duty_hours(lecturer: Lecturer, duty: Duty) -> None:
    """Cuts a duty's hours out of the lecturer's times away, in the caller's transaction. The rest stays."""
    day, at = duty.day.isoformat(), duty.placement
    for row in [row for row in _list_own_rows(lecturer) if falls_on(row, duty)]:
        _cut_out(row, day, day)
        for start, end in ((row.start, at.start), (at.end, row.end)):
            if start < end:
                db.session.add(Availability(lecturer=lecturer, days=[day], start=start, end=end))


def undo_away(
    user: User, lecturer: Lecturer, row_id: int, day: date | None = None, seen: str = ""
) -> Message:
    """Removes a time away, or one `day` from it and from every other that takes that whole day.

    Only a duty that no other time away falls on loses its excuse, and is news to the staff. Returns what
    now holds, in words. `seen` is its `fingerprint`, since a later one may have been given the same id.
    """
    require(may_keep_agenda(user, lecturer))
    with transaction():
        times = [
            _with_clashes(lecturer, row)
            for row in _list_own_rows(lecturer)
            if _is_meant(row, row_id, day, seen)
        ]
        if not times:
            return say("That mark was removed or changed meanwhile, so nothing more was changed.")
        days = [day.isoformat()] if day else times[0].row.days
        for each in times:
            _cut_out(each.row, days[0], days[-1])
        left = [row for row in _list_own_rows(lecturer) if not set(row.days).isdisjoint(days)]
        clashes = {(duty.day, duty.placement): duty for each in times for duty in each.clashes}
        freed = [
            duty
            for duty in clashes.values()
            if duty.day.isoformat() in days and not any(falls_on(row, duty) for row in left)
        ]
        _free_duties(user, lecturer, freed, still_away=bool(left))
        for_whom = name_behalf(user, lecturer)
        audit(user, "away.undo", lecturer, first=days[0], last=days[-1], on_behalf_of=for_whom)
        if user.lecturer_id != lecturer.id:
            news = say(
                "{who} took back a mark of your time away, from {day}.", who=user.label, day=Day(days[0])
            )
            notify(lecturer, news, link=page_paths.OWN_TIME_AWAY)
        if not left:
            return say("No longer marked as away.")
        first = min(each for row in left for each in row.days if each in days)
        return say(
            "That mark is removed, but another still holds on {day}. See the list below.", day=Day(first)
        )


def _cut_out(row: Availability, first: str, last: str) -> None:
    before, after = [each for each in row.days if each < first], [each for each in row.days if each > last]
    for kept in filter(None, (before, after)):
        db.session.add(Availability(lecturer=row.lecturer, days=kept, start=row.start, end=row.end))
    db.session.delete(row)


def list_kept_lecturers(user: User) -> list[tuple[Lecturer, str | None]]:
    """Lists the lecturers whose time away the user may keep, each with their next day away."""
    current = today().isoformat()
    coming = [(day, row.lecturer_id) for row in list_away_rows() for day in row.days if day >= current]
    next_day = {lecturer_id: day for day, lecturer_id in sorted(coming, reverse=True)}
    return [(each, next_day.get(each.id)) for each in list_active_lecturers() if may_keep_agenda(user, each)]


def list_away_rows(*conditions: ColumnElement[bool]) -> list[Availability]:
    """Lists the rows of lecturers' times away. Rows by weekday are standing wishes, kept elsewhere."""
    query = select(Availability).where(
        Availability.plan_id.is_(None),
        Availability.level.is_(None),
        Availability.lecturer_id.is_not(None),
        *conditions,
    )
    return [row for row in db.session.scalars(query) if row.days and set(row.days).isdisjoint(WEEKDAYS)]


def _list_own_rows(lecturer: Lecturer) -> list[Availability]:
    return list_away_rows(Availability.lecturer_id == lecturer.id)


def _with_clashes(lecturer: Lecturer, row: Availability) -> TimeAway:
    moment = now()
    duties = list_lecturer_duties(lecturer)
    return TimeAway(row, [duty for duty in duties if duty.ends_at > moment and falls_on(row, duty)])


def _expand_dates(first: date, last: date) -> list[str]:
    if first < today():
        raise RefusedError(say("That day is past."), field="first")
    if not timedelta() <= last - first <= _LONGEST:
        raise RefusedError(say("The last day must follow the first, within a year."), field="last")
    return [(first + timedelta(days=offset)).isoformat() for offset in range((last - first).days + 1)]


def _report_clashes(user: User, lecturer: Lecturer, away: TimeAway) -> None:
    for account, duties in assign_to_staff(away.clashes, but=user).items():
        news = say("{name} will be away during: {duties}.", name=lecturer.label, duties=_name_duties(duties))
        notify(account, news, link=page_paths.ABSENCES)


def assign_to_staff(duties: list[Duty], but: User) -> dict[User, list[Duty]]:
    """Maps each member of staff, `but` one, to those of the duties that are theirs to rearrange."""
    theirs = {
        account: [duty for duty in duties if may_rearrange(account, duty.placement.activity)]
        for account in list_staff_accounts()
        if account.id != but.id
    }
    return {account: own for account, own in theirs.items() if own}


@dataclass(frozen=True)
class CalendarDay:
    day: date
    has_duty: bool
    away: list[TimeAway]

    @property
    def all_day(self) -> TimeAway | None:
        return next((each for each in self.away if each.whole_days), None)


def build_away_month(lecturer: Lecturer, day: date, away: list[TimeAway]) -> list[CalendarDay]:
    """Builds the month of `day` in whole weeks from Monday, so with a few days of the months around it."""
    busy = {duty.day for duty in list_lecturer_duties(lecturer)}
    return [
        CalendarDay(each, each in busy, [time for time in away if each.isoformat() in time.row.days])
        for each in Calendar().itermonthdates(day.year, day.month)
    ]


def _is_meant(row: Availability, row_id: int, day: date | None, seen: str) -> bool:
    is_named = row.id == row_id and seen in ("", _spell_span(row))
    if day is None:
        return is_named
    return day.isoformat() in row.days and (is_named or (row.start, row.end) == (0, END_OF_DAY))


def _spell_span(row: Availability) -> str:
    return f"{row.days[0]}.{row.days[-1]}.{row.start}.{row.end}"


def _free_duties(user: User, lecturer: Lecturer, duties: list[Duty], *, still_away: bool) -> None:
    """Deletes the excuses for duties that the lecturer is no longer away for, and tells the staff."""
    for account, theirs in assign_to_staff(duties, but=user).items():
        news = say(
            "{name} is no longer away on {day}.", name=lecturer.label, day=Day(theirs[0].day.isoformat())
        )
        if len(theirs) > 1 or still_away:
            news = say("{name} can come after all: {duty}.", name=lecturer.label, duty=_name_duties(theirs))
        notify(account, news, link=page_paths.LECTURERS_TIME_AWAY.format(lecturer.id))
    for duty in duties:
        at = duty.placement
        excuse = delete(Excuse).filter_by(activity_id=at.activity_id, day=duty.day, start=at.start)
        db.session.execute(excuse.filter_by(lecturer_id=lecturer.id))


def _name_duties(duties: list[Duty]) -> Series:
    named = [duty.name for duty in duties[:_CLASHES_NAMED]]
    return series([*named, *["…"] * (len(duties) > _CLASHES_NAMED)], "; ")
