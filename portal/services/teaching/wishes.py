"""Lecturers' wishes: a week painted in levels, and the availability rows that store it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import select

from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.availability import Availability
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.groups import Group
from portal.models.plans import Semester
from portal.models.surveys import Reply
from portal.services.common.access import may_enter_wishes, may_see_wishes
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.plans.members import read_plan_lecturers, set_lecturer_terms
from portal.services.teaching import surveys

Subject = Lecturer | Group | Room | Activity | None  # none: everyone
Level = int | None  # 1 is best, 5 worst, and none cannot
WeekCell = tuple[str, int]  # a weekday, and the start of a period
Paint = Mapping[WeekCell, Level]
BEST = 1
LEVELS: tuple[Level, ...] = (1, 2, 3, 4, 5, None)
_COLUMNS = {"lecturer_id": Lecturer, "group_id": Group, "room_id": Room, "activity_id": Activity}
COUNTED_LIMITS = ("max_days", "max_per_day", "max_in_row")
LIMITS = (*COUNTED_LIMITS, "stay_in_room")
_HIGHEST_LIMIT = 100


class Stretch(NamedTuple):
    """An availability row without its subject."""

    level: Level
    days: tuple[str, ...]
    start: int
    end: int


@dataclass(frozen=True)
class PaintedWeek:
    """One subject's week in levels, as the macro `painter` draws it."""

    semester: Semester
    paint: Paint
    closed: frozenset[WeekCell]  # to everyone, as during Friday prayer


def read_painted_week(semester: Semester, subject: Subject) -> PaintedWeek:
    common = rows_to_paint(semester, list_wish_rows(semester, None)) if subject else {}
    closed = frozenset(cell for cell, level in common.items() if level is None)
    return PaintedWeek(semester, rows_to_paint(semester, list_wish_rows(semester, subject)), closed)


def list_wish_rows(semester: Semester, subject: Subject) -> Sequence[Availability]:
    query = select(Availability).filter_by(plan_id=semester.id, student_id=None, **_subject_to_keys(subject))
    return db.session.scalars(query.order_by(Availability.id)).all()


def rows_to_paint(semester: Semester, rows: Iterable[Availability | Stretch]) -> dict[WeekCell, Level]:
    """Paints rows onto cells as the engine does: each covers what it overlaps in time, and the worst wins."""
    week = _get_week_shape(semester)
    paint: dict[WeekCell, Level] = {(day, start): BEST for day in week[0] for start, _ in week[1]}
    for row in rows:
        for cell in _list_covered(*week, row):
            paint[cell] = max(paint[cell], row.level, key=LEVELS.index)
    return paint


def paint_to_stretches(semester: Semester, paint: Paint) -> list[Stretch]:
    """Merges painted cells into few rows. The best level needs none."""
    days: dict[tuple[Level, int, int], list[str]] = defaultdict(list)
    for day in semester.days:
        runs: list[tuple[Level, int, int]] = []
        for period in semester.periods:
            level = paint.get((day, period.start), BEST)
            joins = runs and (runs[-1][0], runs[-1][2]) == (level, period.start)
            runs.append((level, runs.pop()[1] if joins else period.start, period.end))
        for run in runs:
            days[run].append(day)
    return [Stretch(level, tuple(on), *hours) for (level, *hours), on in days.items() if level != BEST]


def repaint_week(semester: Semester, subject: Subject, paint: Paint) -> int:
    """Stores a subject's painted cells, and returns how many changed.

    Rows about other cells stay exactly as they are. The caller checks access, holds the transaction and
    writes the audit entry.
    """
    rows = list_wish_rows(semester, subject)
    changed = {
        cell: paint[cell]
        for cell, old in rows_to_paint(semester, rows).items()
        if paint.get(cell, old) != old
    }
    stretches, week = paint_to_stretches(semester, changed), _get_week_shape(semester)
    for row in rows:
        if not changed.keys().isdisjoint(_list_covered(*week, row)):
            stretches += _cut_row(semester, row, changed)
            db.session.delete(row)
    db.session.add_all(
        Availability(
            plan_id=semester.id,
            level=level,
            days=list(days),
            start=start,
            end=end,
            **_subject_to_keys(subject),
        )
        for level, days, start, end in stretches
    )
    db.session.flush()
    return len(changed)


def _cut_row(semester: Semester, row: Availability, changed: Paint) -> Iterator[Stretch]:
    """Yields what is left of a row once the changed cells are cut out of it."""
    days: dict[tuple[int, int], list[str]] = defaultdict(list)
    for day in row.days or semester.days:
        start = row.start
        for period in semester.periods:
            if (day, period.start) in changed and start < period.end and period.start < row.end:
                days[start, period.start].append(day)
                start = period.end
        days[start, row.end].append(day)
    for (start, end), on in days.items():
        if start < end and any(start < each.end and each.start < end for each in semester.periods):
            yield Stretch(row.level, tuple(on), start, end)


def _get_week_shape(semester: Semester) -> tuple[list[str], list[tuple[int, int]]]:
    return semester.days, [(each.start, each.end) for each in semester.periods]


def _list_covered(
    days: list[str], periods: list[tuple[int, int]], row: Availability | Stretch
) -> list[WeekCell]:
    starts = [start for start, end in periods if row.start < end and start < row.end]
    return [(day, each) for day in days if not row.days or day in row.days for each in starts]


def _subject_to_keys(subject: Subject) -> dict[str, int | None]:
    return {
        column: subject.id if subject and isinstance(subject, model) else None
        for column, model in _COLUMNS.items()
    }


@dataclass(frozen=True)
class SurveyAnswer:
    week: PaintedWeek
    limits: dict[str, Any]
    reply: Reply | None
    taken_from: Semester | None  # it is only a proposal, and does not count until it is saved
    periods_to_teach: int

    @property
    def periods_free(self) -> int:
        return sum(
            level is not None and cell not in self.week.closed for cell, level in self.week.paint.items()
        )


def load_respondent(user: User, plan_id: int, lecturer_id: int) -> tuple[Semester, Lecturer]:
    semester = found(db.session.get(Semester, plan_id))
    lecturer = found(db.session.get(Lecturer, lecturer_id))
    require(may_see_wishes(user, semester, lecturer, surveyed=surveys.find_survey(semester) is not None))
    require(lecturer in read_plan_lecturers(semester))
    return semester, lecturer


def describe_wishes_lock(user: User, semester: Semester, lecturer: Lecturer) -> Message | None:
    """Says why the user cannot change these wishes, or None. The deadline does not bind the office."""
    if may_enter_wishes(user, semester, lecturer) and not semester.archived:
        return None
    return surveys.describe_survey_closure(semester)


def read_wishes(semester: Semester, lecturer: Lecturer, *, propose: bool = True) -> SurveyAnswer:
    """Reads a lecturer's wishes. With none yet, it proposes their last answer, laid over today's periods."""
    reply, week = _find_reply(semester, lecturer), read_painted_week(semester, lecturer)
    limits = _read_limits(semester, lecturer)
    blank = not (reply and reply.answered_at) and not list_wish_rows(semester, lecturer)
    earlier = _find_last_answered(semester, lecturer) if blank and propose else None
    if earlier:
        week = replace(week, paint=rows_to_paint(semester, list_wish_rows(earlier, lecturer)))
        if limits == {name: getattr(lecturer, name) for name in LIMITS}:
            limits = _read_limits(earlier, lecturer)
    return SurveyAnswer(week, limits, reply, earlier, surveys.count_taught_periods(semester)[lecturer.id])


def save_wishes(
    user: User, semester: Semester, lecturer: Lecturer, paint: Paint, limits: Mapping[str, Any]
) -> None:
    """Saves a lecturer's wishes and limits, for this semester only. Those not given stay as they are."""
    load_respondent(user, semester.id, lecturer.id)
    with transaction():
        if reason := describe_wishes_lock(user, semester, lecturer):
            raise RefusedError(reason)
        old = _read_limits(semester, lecturer)
        terms = {name: limits[name] for name in LIMITS if limits.get(name, old[name]) != old[name]}
        for name in COUNTED_LIMITS:
            if terms.get(name) is not None and not 1 <= terms[name] <= _HIGHEST_LIMIT:
                message = say("Give a number from 1 to {most}, or leave it empty.", most=_HIGHEST_LIMIT)
                raise RefusedError(message, field=name)
        changed = repaint_week(semester, lecturer, paint)
        if terms:
            set_lecturer_terms(semester, lecturer, **terms)
        reply = _find_reply(semester, lecturer) or Reply(semester_id=semester.id, lecturer_id=lecturer.id)
        if changed or terms or not reply.answered_at:
            reply.answered_at, reply.proxy = utc_now(), None if user.lecturer_id == lecturer.id else user
            db.session.add(reply)
            behalf = reply.proxy and lecturer.label
            audit(user, "wishes.answer", semester, lecturer=lecturer.label, on_behalf_of=behalf)
            if reply.proxy:
                news = say("{who} entered your wishes for “{plan}”.", who=user.label, plan=semester.name)
                notify(
                    lecturer,
                    news,
                    surveys.make_wishes_link(semester, lecturer) if surveys.find_survey(semester) else "",
                )


def _find_reply(semester: Semester, lecturer: Lecturer) -> Reply | None:
    return db.session.scalar(select(Reply).filter_by(semester_id=semester.id, lecturer_id=lecturer.id))


def _read_limits(semester: Semester, lecturer: Lecturer) -> dict[str, Any]:
    terms = read_plan_lecturers(semester).get(lecturer, lecturer)
    return {name: getattr(terms, name) for name in LIMITS}


def _find_last_answered(semester: Semester, lecturer: Lecturer) -> Semester | None:
    """Finds the last semester with a reply or rows: "any time" leaves no rows, and an import no reply."""
    replied = select(Reply.semester_id).where(
        Reply.lecturer_id == lecturer.id, Reply.answered_at.is_not(None)
    )
    painted = select(Availability.plan_id).where(Availability.lecturer_id == lecturer.id)
    query = select(Semester).where(
        Semester.id.in_(replied) | Semester.id.in_(painted),
        Semester.id != semester.id,
        Semester.first_day <= semester.first_day,
    )
    return db.session.scalar(query.order_by(Semester.first_day.desc(), Semester.id.desc()).limit(1))
