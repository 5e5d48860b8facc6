"""Publishes a draft whose clashes are on single dates, by cancelling those class meetings."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from portal.engine.message import say
from portal.models.absences import MeetingChange
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Placement, Version
from portal.services.absences.meetings import tell_class, when_and_where
from portal.services.access import may_generate, may_rearrange, require
from portal.services.audit import audit
from portal.services.diary.clashes import clashes_of
from portal.services.diary.meeting_changes import changes_in
from portal.services.errors import RefusedError
from portal.services.schedules.publishing import publish
from portal.services.schedules.versions import version_of
from portal.services.transaction import transaction


@dataclass(frozen=True)
class InTheWay:
    day: date
    placement: Placement  # of a class

    @property
    def name(self) -> str:
        return f"{self.placement.activity_id}/{self.day}/{self.placement.start}"


def meetings_in_the_way(user: User, draft: Version) -> list[InTheWay]:
    """Those that clash with an exam or a make-up; none if the user may not cancel them all."""
    found = {}
    for own, other, _ in clashes_of(draft):
        classes = [each for each in (own, other) if each.plan.kind == "timetable"]
        if classes and not (own.is_weekly and other.is_weekly):
            for day in own.dates & other.dates:
                meeting = InTheWay(day, classes[0].placement)
                found[meeting.name] = meeting
    meetings = sorted(found.values(), key=lambda each: (each.day, each.placement.start))
    return meetings if all(may_rearrange(user, each.placement.activity) for each in meetings) else []


def cancel_and_publish(
    user: User, plan: Plan, version_id: int, seen: Collection[str], programme: Programme | None = None
) -> None:
    """All or nothing. `seen` are the names of the meetings that the user agreed to cancel."""
    require(may_generate(user, plan, programme))
    with transaction():
        draft = version_of(plan, "draft", programme)
        meetings = meetings_in_the_way(user, draft) if draft and draft.id == version_id else []
        if any(each.name not in seen for each in meetings):
            raise RefusedError(say("The clashes have changed since. Look at them again first."))
        for each in meetings:
            _cancel(each)
            audit(user, "meeting.cancel", each.placement.activity, day=each.day.isoformat())
        publish(user, plan, version_id, programme)
        for each in meetings:
            at = each.placement
            old = when_and_where(each.day, (at.start, at.end), at.room)
            tell_class(at, say("{activity} on {old} is cancelled.", activity=at.activity.label, old=old))


def _cancel(meeting: InTheWay) -> None:
    at = meeting.placement
    if at.day != meeting.day.isoformat():
        db.session.add(MeetingChange(class_id=at.activity_id, day=meeting.day, start=at.start))
        return
    for change in changes_in([at.activity.plan_id]).values():
        if (change.class_id, change.new_day, change.new_start) == (at.activity_id, meeting.day, at.start):
            change.drop_make_up()
