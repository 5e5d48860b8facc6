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
from portal.services.bookings.clashes import describe_clashes
from portal.services.bookings.published import list_versions_around
from portal.services.common.faculty import current_faculty, today
from portal.services.drafts.forecast import build_choices, list_shortages
from portal.services.drafts.obstacles import find_obstacles, list_added_since
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.plans.cache import cache_for_plan, cache_for_version
from portal.services.plans.kinds import Review, Trouble
from portal.services.plans.members import list_activities
from portal.services.plans.placements import is_outdated
from portal.services.plans.standing import read_standing
from portal.services.plans.tables import read_plain_rows
from portal.services.teaching.obstacles import is_as_imported, list_accepted_faults, list_archived_teachers
from portal.services.teaching.surveys import describe_survey_closure, find_survey
from portal.services.teaching.week import find_prayer
from portal.services.teaching.wishes import BEST, Paint, Stretch, rows_to_paint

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
    unstaffed: list[Message]  # classes of an archived lecturer, which stop Generate
    as_imported: bool  # every obstacle came with the imported files, so it may be published as it is
    accepted: list[Message]  # what it breaks since it was

    @property
    def is_outdated(self) -> bool:
        return super().is_outdated or self.edited


def review_timetable(part: PlanPart, version: Version | None) -> TimetableReview:
    plan, programme, standing = part.plan, part.programme, read_standing(part)
    draft = version if version and version.state == "draft" else None
    waiting = list_added_since(version, programme) if version else []
    obstacles = _list_obstacles(version) if version and (draft or not (programme or standing.draft)) else []
    plans = (each.plan for each in list_versions_around(plan))
    rounds = [each for each in plans if each.kind == "exams" and each.last_day >= today()]
    needs_forecast = standing.activities and (waiting or obstacles or not version)
    return TimetableReview(
        forecast=_make_forecast(part) if needs_forecast else [],
        waiting=waiting,
        obstacles=obstacles,
        exam_clashes=list(describe_clashes(draft, "exams")) if draft and rounds else [],
        rounds=rounds,
        caution=_describe_caution(draft, standing.published) if draft and not programme else None,
        edited=cache_for_version(version, "edited", lambda: _is_edited(version)) if version else False,
        unfinished=[] if version else list(_list_unfinished(part)),
        unstaffed=list_archived_teachers(part),
        as_imported=bool(draft and obstacles and is_as_imported(draft)),
        accepted=cache_for_version(version, "accepted", lambda: list_accepted_faults(version))
        if version
        else [],
    )


def _list_obstacles(version: Version) -> list[Message]:
    return cache_for_version(version, "obstacles", lambda: find_obstacles(version, avoid_exams=False))


def _make_forecast(part: PlanPart) -> list[Trouble]:
    """Lists the shortages that can be seen before a search. Exams are left aside, since they can move."""
    surrounded = read_surrounded_problem(part, avoid_exams=False)
    found = list_shortages(build_choices(surrounded.problem), (each.id for each in surrounded.fixed))
    if not surrounded.problem.rooms:
        found.append((say("The semester has no rooms, so its classes will get none."), None))
    return found


def _list_unfinished(part: PlanPart) -> Iterator[Message]:
    own = [
        each
        for each in list_activities(part.plan)
        if part.programme is None or each.programme_id == part.programme.id
    ]
    if count := sum(not each.lecturers for each in own):
        yield say("Classes with no lecturer yet: {count}.", count=count)
    if isinstance(part.plan, Semester) and _may_cross_friday_prayer(part.plan):
        yield say("Friday prayer is not set under Periods, so a class may be put across it.")
    if (
        isinstance(part.plan, Semester)
        and (survey := find_survey(part.plan))
        and not describe_survey_closure(part.plan)
    ):
        day = Day(survey.deadline.isoformat())
        yield say("The survey is open until {day}, so more wishes may come.", day=day)


def _may_cross_friday_prayer(plan: Semester) -> bool:
    start, end = current_faculty().prayer_start, current_faculty().prayer_end
    if not (start and end and "Fri" in plan.days) or find_prayer(plan):
        return False
    return any(period.start < end and start < period.end for period in plan.periods)


def _is_edited(version: Version) -> bool:
    return any(each.activity.archived or is_outdated(each) for each in version.placements)


def _describe_caution(draft: Version, published: Version | None) -> Message | None:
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


def rate_wishes(version: Version) -> list[WishesMet]:
    """Rates the week of each lecturer who teaches and has a wish, whoever came off worst first."""
    return cache_for_version(version, "wishes met", lambda: _compute_ratings(version))


def _compute_ratings(version: Version) -> list[WishesMet]:
    plan = version.plan
    assert isinstance(plan, Semester)
    weeks = cache_for_plan(plan, "wishes", lambda: _read_wished_weeks(plan))
    periods = [(each.start, each.end) for each in plan.periods]
    taught: dict[Lecturer, list[int]] = defaultdict(list)
    for at in version.placements:
        cells = [(at.day, start) for start, end in periods if start < at.end and at.start < end]
        for seat in at.seats:
            if week := weeks.get(seat.lecturer_id):
                taught[seat.lecturer] += [week[cell] or _CANNOT for cell in cells if cell in week]
    rows = [WishesMet(who.code, who.label, levels) for who, levels in taught.items() if levels]
    return sorted(rows, key=lambda row: (-row.average, row.code))


def _read_wished_weeks(plan: Semester) -> dict[int | None, Paint]:
    """Reads each lecturer's painted week by their id, as plain columns: there can be thousands of rows."""
    row, wishes = Availability, defaultdict(list)
    query = select(row.lecturer_id, row.level, row.days, row.start, row.end).where(
        (row.plan_id == plan.id) | row.plan_id.is_(None), row.lecturer_id.is_not(None)
    )
    for who, level, days, start, end in read_plain_rows(query):
        wishes[who].append(Stretch(level, tuple(days), start, end))
    return {
        who: paint for who in wishes if set((paint := rows_to_paint(plan, wishes[who])).values()) - {BEST}
    }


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
