"""Which version of a plan is in force on which date.

A version holds from its `holds_from` until one that was published later takes over. That day is always a
Monday still to come, so no past date changes, and every week has each meeting exactly once.
"""

from dataclasses import dataclass
from datetime import date, timedelta

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import aliased, contains_eager

from portal.messages import Day, Message, say
from portal.models.database import db
from portal.models.plans import Plan, PlanPart
from portal.models.versions import Version
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import today
from portal.services.plans.kinds import kind_of
from portal.services.plans.versions import find_published


@dataclass(frozen=True)
class Tenure:
    """The dates on which a version is in force, whatever its plan's own first and last day."""

    first: date = date.min
    last: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last


Tenures = dict[Version, Tenure]  # a plan's versions are in the order of their dates


def is_ever_in_force() -> ColumnElement[bool]:
    """Matches the versions that hold on some date, past or coming: no later one starts as early."""
    later = aliased(Version)
    overtaken = select(later.id).where(
        later.plan_id == Version.plan_id,
        later.number > Version.number,
        later.holds_from.is_(None) | (later.holds_from <= Version.holds_from),
    )
    return Version.number.is_not(None) & ~overtaken.exists()


def read_tenures(*which: ColumnElement[bool], draft: Version | None = None) -> Tenures:
    """Reads when each version is in force. `which` are conditions on the plan, which is not archived.

    With a `draft`, it reads how they would be once that is published.
    """
    query = select(Version).join(Version.plan).options(contains_eager(Version.plan))
    query = query.where(~Plan.archived, is_ever_in_force(), *which)
    versions = list(db.session.scalars(query.order_by(Plan.first_day, Plan.id, Version.number)))
    tenures: Tenures = {}
    taken_over: dict[int, date] = {}
    for version in reversed([*versions, draft] if draft else versions):
        first, end = find_start(version) or date.min, taken_over.get(version.plan.id)
        if end is None or first < end:
            tenures[version] = Tenure(first, end - timedelta(days=1) if end else date.max)
            taken_over[version.plan.id] = first
    return dict(reversed(tenures.items()))


def find_in_force(tenures: Tenures, plan: Plan, day: date) -> Version | None:
    return next((each for each in tenures if each.plan is plan and day in tenures[each]), None)


def find_in_force_today(plan: Plan) -> Version | None:
    return find_in_force(read_tenures(Plan.id == plan.id), plan, today())


def find_coming_end(version: Version) -> date | None:
    """Finds the last day of a version that has been replaced, unless it is no longer in force on any."""
    if version.state != "superseded":
        return None
    tenure = read_tenures(Plan.id == version.plan_id).get(version)
    last = tenure and min(tenure.last, version.plan.last_day)
    return last if last and last >= today() else None


def list_displaced(draft: Version) -> list[Version]:
    """Lists the versions that lose dates of their plan when the draft is published, the latest first."""
    start, plan = find_start(draft) or date.min, draft.plan
    tenures = read_tenures(Plan.id == plan.id)
    return [each for each in reversed(tenures) if start <= min(tenures[each].last, plan.last_day)]


def find_start(version: Version) -> date | None:
    """Finds the day from which a version holds, or a draft would. None stands for its plan's start."""
    if version.number is None and version.holds_from is None:
        return find_usual_start(version.plan)
    return version.holds_from


def find_usual_start(plan: Plan) -> date | None:
    """Finds when a new version takes over unless the office chooses: next Monday, or with one that waits.

    It is None where nothing has been taught by an earlier version, and for a plan of single dates.
    """
    is_running = kind_of(plan).repeats_weekly and plan.first_day <= today()
    if not (is_running and (published := find_published(plan))):
        return None
    return max(_find_next_monday(), published.holds_from or date.min)


def list_possible_starts(part: PlanPart) -> list[date]:
    """Lists the Mondays from which the part's draft may hold; none if there is nothing to choose.

    A programme's draft is joined to the latest version, and must not bring the others' changes forward.
    """
    if (usual := find_usual_start(part.plan)) is None:
        return []
    first = usual if part.programme else _find_next_monday()
    weeks = (part.plan.last_day - first).days // 7 + 1
    return [first + timedelta(weeks=each) for each in range(weeks)]


def require_start(part: PlanPart, wanted: date | None) -> date | None:
    """Gives the day from which the part's draft is to hold: the `wanted` one, or else the usual one."""
    usual = find_usual_start(part.plan)
    if wanted in (None, usual) or usual is None:
        return usual
    if not (possible := list_possible_starts(part)):
        raise RefusedError(say("Not published. The semester has no week left from which it could hold."))
    if wanted not in possible:
        first, last = Day(str(possible[0])), Day(str(possible[-1]))
        raise RefusedError(
            say("Not published. Choose a Monday from {first} to {last}.", first=first, last=last)
        )
    return wanted


def is_ahead(version: Version) -> bool:
    """Whether it is published, but the day from which it holds is still to come."""
    return version.holds_from is not None and version.holds_from > today()


def describe_start(version: Version) -> Message | None:
    """Says from when a version holds, or a draft would, unless that is from its plan's start."""
    if (start := find_start(version)) is None:
        return None
    if start > version.plan.last_day:
        return say("The semester has no week left for it, so no agenda changes.")
    if version.number is None:
        return say("Dates before the Monday that you choose stay as they are.")
    return say("It holds from {day}. Earlier dates stay as they were.", day=Day(start.isoformat()))


def _find_next_monday() -> date:
    return today() + timedelta(days=7 - today().weekday())
