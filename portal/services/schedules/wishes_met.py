"""How each lecturer's wishes fare in a timetable, whatever the rules make of them."""

from collections import defaultdict
from dataclasses import dataclass

from sqlalchemy import select

from portal.engine.message import Message, Value, say, series
from portal.models.availability import Availability
from portal.models.faculty import Lecturer
from portal.models.plans import Semester
from portal.models.versions import Version
from portal.services.plan_cache import remembered
from portal.services.schedules.class_rows import plain_rows
from portal.services.wishes.painting import BEST, Paint, Stretch, paint_of

_CANNOT = 6  # one worse than the worst level; it happens when a wish changes afterwards
_MOST_NAMED = 3


@dataclass(frozen=True)
class WishesMet:
    code: str  # the lecturer's
    name: str
    levels: list[int]  # of each period taught; 1 is best

    @property
    def met(self) -> int:
        return self.levels.count(1)

    @property
    def average(self) -> float:
        return sum(self.levels) / len(self.levels)


def wishes_met(version: Version) -> list[WishesMet]:
    """Those who teach and have a wish, whoever came off worst first."""
    plan = version.plan
    assert isinstance(plan, Semester)
    weeks = remembered(plan, "wishes", lambda: _weeks_wished(plan))
    periods = [(each.start, each.end) for each in plan.periods]
    taught: dict[Lecturer, list[int]] = defaultdict(list)
    for at in version.placements:
        cells = [(at.day, start) for start, end in periods if start < at.end and at.start < end]
        for seat in at.seats:
            if week := weeks.get(seat.lecturer_id):
                taught[seat.lecturer] += [week[cell] or _CANNOT for cell in cells if cell in week]
    rows = [WishesMet(who.code, who.label, levels) for who, levels in taught.items() if levels]
    return sorted(rows, key=lambda row: (-row.average, row.code))


def _weeks_wished(plan: Semester) -> dict[int | None, Paint]:
    """By the lecturer's id. There can be thousands of rows, so they are read as plain columns."""
    row, wishes = Availability, defaultdict(list)
    query = select(row.lecturer_id, row.level, row.days, row.start, row.end).where(
        (row.plan_id == plan.id) | row.plan_id.is_(None), row.lecturer_id.is_not(None)
    )
    for who, level, days, start, end in plain_rows(query):
        wishes[who].append(Stretch(level, tuple(days), start, end))
    return {who: paint for who in wishes if set((paint := paint_of(plan, wishes[who])).values()) - {BEST}}


def in_a_sentence(rows: list[WishesMet]) -> Message | None:
    if not rows:
        return None
    content = sum(row.average == 1 for row in rows)
    if content == len(rows):
        return say("Every lecturer with wishes ({count}) teaches only at their best times.", count=content)
    worst = [row.name for row in rows if row.average == rows[0].average]
    named: Value = series(worst[:_MOST_NAMED], "; ")
    if len(worst) > _MOST_NAMED:
        named = say("{names}, and {count} more alike", names=named, count=len(worst) - _MOST_NAMED)
    return say(
        "Lecturers who teach only at their best times: {count} of the {total} with wishes. Worst off: {who}.",
        count=content,
        total=len(rows),
        who=named,
    )
