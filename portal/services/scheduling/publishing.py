"""Publish: makes a draft the version that people see, and tells those whose agenda it changes."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from portal.messages import say
from portal.models.accounts import User
from portal.models.plans import PlanPart
from portal.models.versions import Version
from portal.services.bookings.clashes import describe_clashes
from portal.services.bookings.in_force import require_start
from portal.services.common.access import may_generate
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.drafts.announcing import notify_affected
from portal.services.drafts.history import DRAFT_REPLACED, unless_edited
from portal.services.drafts.obstacles import find_obstacles
from portal.services.drafts.saving import complete_part_draft, mark_published
from portal.services.plans.editing import refuse_archived
from portal.services.plans.kinds import kind_of
from portal.services.plans.versions import find_draft, find_published
from portal.services.scheduling.moving_exams import EXAMS_CHANGED, require_exam_moves, save_exam_moves
from portal.services.teaching.meetings import cancelling_clashes
from portal.services.teaching.obstacles import accept_imported_faults


@dataclass(frozen=True)
class Concessions:
    """What the office gives up so that a draft can be published."""

    accept_faults: bool = False  # an imported timetable keeps the faults that it came with
    cancel_meetings: Collection[str] = ()  # the class meetings that give way, by `InTheWay.name`
    move_exams: bool = False  # the exams in its way go to the times that `moving_exams` found


_NO_CONCESSIONS = Concessions()


def publish(
    user: User,
    part: PlanPart,
    version_id: int,
    concessions: Concessions = _NO_CONCESSIONS,
    seen: str | None = None,
    holds_from: date | None = None,
) -> Version | None:
    """Publishes the part's draft with all that follows from it, in one transaction.

    `version_id` is the draft that the user saw, and `seen` its fingerprint then. Publishing it a second
    time changes nothing. Returns None if faults were accepted but the office has yet to say what gives way
    to exams. Raises `OutOfDateError` for unseen edits, and `RefusedError` with the obstacles.
    A running timetable changes from the Monday `holds_from`, by default from the usual start.
    """
    require(may_generate(user, part))
    with unless_edited(part, seen):
        draft, earlier = find_draft(part), find_published(part.plan)
        if earlier and earlier.id == version_id:
            return earlier
        if draft is None or draft.id != version_id:
            raise RefusedError(DRAFT_REPLACED)
        draft.holds_from = require_start(part, holds_from)
        if concessions.accept_faults and not accept_imported_faults(user, draft):
            draft.holds_from = None
            return None
        if concessions.cancel_meetings:
            with cancelling_clashes(user, draft, concessions.cancel_meetings):
                _publish_draft(user, draft)
        elif concessions.move_exams:
            _publish_moving_exams(user, draft)
        else:
            _publish_draft(user, draft)
    return draft


def _publish_draft(user: User, draft: Version, *, avoid_exams: bool = True) -> None:
    """Checks one draft, tells the people affected, and freezes it as the plan's next version."""
    plan, earlier = draft.plan, find_published(draft.plan)
    refuse_archived(plan)
    if not draft.placements:
        raise RefusedError(say("This draft places nothing, so there is nothing to publish."))
    if obstacles := find_obstacles(draft, avoid_exams=avoid_exams):
        raise RefusedError(say("Not published. Repair it to plan around the following."), obstacles)
    if draft.programme:
        complete_part_draft(draft, earlier)
    notify_affected(plan, earlier, draft)
    kind_of(plan).before_publishing(draft)
    mark_published(draft, earlier)
    audit(user, "version.publish", plan, number=draft.number)
    kind_of(plan).after_publishing(user, plan, draft)


def _publish_moving_exams(user: User, timetable: Version) -> None:
    """Publishes a timetable together with the rounds that make way, so that nobody is ever double-booked."""
    moves = require_exam_moves(timetable)
    _publish_draft(user, timetable, avoid_exams=False)
    for draft in save_exam_moves(user, moves):
        _publish_draft(user, draft)
    if clashes := list(describe_clashes(timetable)):
        raise RefusedError(EXAMS_CHANGED, clashes)
