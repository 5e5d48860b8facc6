"""A timetable as the office reviews it: what needs attention, and how each lecturer's wishes fare."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import select

from portal.messages import Day, Message, Value, say, series
from portal.models.availability import Availability
from portal.models.faculty import Lecturer
from portal.models.plans import Plan, PlanPart, Semester
from portal.models.versions import Version
from portal.services.bookings.clashes import double_bookings
from portal.services.bookings.published import versions_around
from portal.services.common.faculty import current_faculty, today
from portal.services.drafts.forecast import choices_in, shortages
from portal.services.drafts.obstacles import added_since, find_obstacles
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.plans.cache import cache_for_plan, cache_for_version
from portal.services.plans.kinds import Review, Trouble
from portal.services.plans.members import activities_of
from portal.services.plans.placements import is_outdated
from portal.services.plans.standing import standing_of
from portal.services.plans.tables import plain_rows
from portal.services.teaching.obstacles import accepted_faults, stands_as_imported
from portal.services.teaching.surveys import survey_of, why_closed
from portal.services.teaching.week import prayer_of
from portal.services.teaching.wishes import BEST, Paint, Stretch, paint_of

_CANNOT = 6  # one worse than the worst level; it happens when a wish changes afterwards
_MOST_NAMED = 3


@dataclass(frozen=True)
class TimetableReview(Review):
    """What needs attention in a timetable.

    Its `obstacles` leave out the clashes with exams, which the office can settle in several ways.
    """

    exam_clashes: list[Message]
    rounds: list[Plan]  # published, within the semester and not over
    edited: bool  # a class in it was deleted since, or has other lecturers or weeks
    unfinished: list[Message]  # before the first draft; none of it stands in the way
    as_imported: bool  # every obstacle came with the imported files, so it may be published as it is
    accepted: list[Message]  # what it breaks since it was

    @property
    def is_outdated(self) -> bool:
        return super().is_outdated or self.edited


def review_timetable(part: PlanPart, version: Version | None) -> TimetableReview:
    plan, programme, standing = part.plan, part.programme, standing_of(part)
    draft = version if version and version.state == "draft" else None
    waiting = added_since(version, programme) if version else []
    obstacles = _obstacles(version) if version and (draft or not (programme or standing.draft)) else []
    plans = (each.plan for each in versions_around(plan))
    rounds = [each for each in plans if each.kind == "exams" and each.last_day >= today()]
    needs_forecast = standing.activities and (waiting or obstacles or not version)
    return TimetableReview(
        forecast=_forecast(part) if needs_forecast else [],
        waiting=waiting,
        obstacles=obstacles,
        exam_clashes=list(double_bookings(draft, "exams")) if draft and rounds else [],
        rounds=rounds,
        caution=_caution(draft, standing.published) if draft and not programme else None,
        edited=cache_for_version(version, "edited", lambda: _is_edited(version)) if version else False,
        unfinished=[] if version else list(_unfinished(part)),
        as_imported=bool(draft and obstacles and stands_as_imported(draft)),
        accepted=cache_for_version(version, "accepted", lambda: accepted_faults(version)) if version else [],
    )


def _obstacles(version: Version) -> list[Message]:
    return cache_for_version(version, "obstacles", lambda: find_obstacles(version, avoid_exams=False))


def _forecast(part: PlanPart) -> list[Trouble]:
    """Lists the shortages that can be seen before a search. Exams are left aside, since they can move."""
    surrounded = read_surrounded_problem(part, avoid_exams=False)
    found = shortages(choices_in(surrounded.problem), (each.id for each in surrounded.fixed))
    if not surrounded.problem.rooms:
        found.append((say("The semester has no rooms, so its classes will get none."), None))
    return found


def _unfinished(part: PlanPart) -> Iterator[Message]:
    own = [
        each
        for each in activities_of(part.plan)
        if part.programme is None or each.programme_id == part.programme.id
    ]
    if count := sum(not each.lecturers for each in own):
        yield say("Classes with no lecturer yet: {count}.", count=count)
    if isinstance(part.plan, Semester) and _may_cross_friday_prayer(part.plan):
        yield say("Friday prayer is not set under Periods, so a class may be put across it.")
    if isinstance(part.plan, Semester) and (survey := survey_of(part.plan)) and not why_closed(part.plan):
        day = Day(survey.deadline.isoformat())
        yield say("The survey is open until {day}, so more wishes may come.", day=day)


def _may_cross_friday_prayer(plan: Semester) -> bool:
    start, end = current_faculty().prayer_start, current_faculty().prayer_end
    if not (start and end and "Fri" in plan.days) or prayer_of(plan):
        return False
    return any(period.start < end and start < period.end for period in plan.periods)


def _is_edited(version: Version) -> bool:
    return any(each.activity.archived or is_outdated(each) for each in version.placements)


def _caution(draft: Version, published: Version | None) -> Message | None:
    if published and published.published_at and published.published_at > draft.created_at:
        return say("A programme has published its classes since this draft was made. This replaces them.")
    return None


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
    """Rates the week of each lecturer who teaches and has a wish, whoever came off worst first."""
    return cache_for_version(version, "wishes met", lambda: _rate_wishes(version))


def _rate_wishes(version: Version) -> list[WishesMet]:
    plan = version.plan
    assert isinstance(plan, Semester)
    weeks = cache_for_plan(plan, "wishes", lambda: _weeks_wished(plan))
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
    """Reads each lecturer's painted week by their id, as plain columns: there can be thousands of rows."""
    row, wishes = Availability, defaultdict(list)
    query = select(row.lecturer_id, row.level, row.days, row.start, row.end).where(
        (row.plan_id == plan.id) | row.plan_id.is_(None), row.lecturer_id.is_not(None)
    )
    for who, level, days, start, end in plain_rows(query):
        wishes[who].append(Stretch(level, tuple(days), start, end))
    return {who: paint for who in wishes if set((paint := paint_of(plan, wishes[who])).values()) - {BEST}}


def summarize_wishes(rows: list[WishesMet]) -> Message | None:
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
