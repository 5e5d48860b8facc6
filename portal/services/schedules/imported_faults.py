"""An imported timetable may be published with the faults that it came with.

It describes classes that are being taught, so refusing it would undo no clash and leave exams unguarded.
The portal still never makes a double booking: a meeting that is moved must keep every rule, and a clash
with another published schedule is never accepted.
"""

from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.access import may_generate, require
from portal.services.audit import audit
from portal.services.diary.clashes import double_bookings
from portal.services.errors import RefusedError
from portal.services.schedules.obstacles import faults_in, is_accepted, meetings_behind, obstacles_to
from portal.services.schedules.versions import is_outdated, version_of
from portal.services.transaction import transaction


def stands_as_imported(draft: Version) -> bool:
    if draft.plan.kind != "timetable" or not any(each.imported for each in draft.placements):
        return False
    if any(map(is_outdated, draft.placements)) or any(double_bookings(draft, "timetable")):
        return False
    behind = (meetings_behind(fault, draft) for fault in faults_in(draft))
    return all(meetings and all(each.imported for each in meetings) for meetings in behind)


def accepted_faults(version: Version) -> list[Message]:
    if not any(each.accepted for each in version.placements):
        return []
    return [each.message for each in faults_in(version) if is_accepted(each, version)]


def accept_as_it_is(user: User, plan: Plan, version_id: int, programme: Programme | None = None) -> bool:
    """Whether it can now be published. If it clashes with exams, the office must first say what gives way."""
    require(may_generate(user, plan, programme))
    with transaction():
        draft = version_of(plan, "draft", programme)
        if draft is None or draft.id != version_id:
            return True  # publishing knows whether this is a second click or an old page
        if not stands_as_imported(draft):
            raise RefusedError(
                say("Not published. Repair it to plan around the following."), obstacles_to(draft)
            )
        if faults := [each for each in faults_in(draft) if not is_accepted(each, draft)]:
            for meeting in (each for fault in faults for each in meetings_behind(fault, draft)):
                meeting.accepted = True
            audit(user, "version.accept", plan, count=len(faults))
        return not any(double_bookings(draft, "exams"))
