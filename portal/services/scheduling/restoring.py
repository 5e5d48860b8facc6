"""Going back: discarding a draft, or restoring an earlier version as a new one."""

from portal.engine.pins import pin_faults
from portal.engine.problem import clock
from portal.engine.schedule import Schedule
from portal.messages import Day, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import PlanPart
from portal.models.versions import Version
from portal.services.bookings.consequences import note_consequence
from portal.services.common.access import may_generate, may_manage
from portal.services.common.audit import audit
from portal.services.common.errors import require
from portal.services.drafts.history import unless_edited
from portal.services.drafts.problems import list_movable, read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.plans.editing import refuse_locked_draft
from portal.services.plans.kinds import kind_of
from portal.services.plans.pinning import fit_decisions
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_draft


def restore_version(user: User, version: Version, seen: str = "") -> Version:
    """Restores a version as a new draft. Exams withdrawn since stay out, and those that were held stay put.

    `seen` is the `fingerprint` of the draft that this replaces. A dropped pin is noted as a consequence.
    """
    plan = version.plan
    require(may_manage(user, plan) and version.number is not None)
    with unless_edited(plan.whole, seen):
        refuse_locked_draft(plan.whole)
        kind_of(plan).refresh_activities(plan)
        draft = save_draft(plan.whole, _rebuild_schedule(version), version.decisions)
        _drop_broken_pins(draft)
        draft.ending = "restored"
        _bring_back_chairs(version, draft)
        audit(user, "version.restore", plan, number=version.number)
    return draft


def _rebuild_schedule(version: Version) -> Schedule:
    surrounded = read_surrounded_problem(version.plan.whole, decisions=version.decisions)
    reason = say("Version {number} has no place for it.", number=version.number or 0)
    return surrounded.as_schedule(list_movable(surrounded, version), reason)


def _drop_broken_pins(draft: Version) -> None:
    """Takes off the board's pins that can no longer hold, since a single one would stop every repair."""
    while True:
        problem, before = read_surrounded_problem(draft.part).problem, draft.decisions
        broken = ((problem.pins[number], fault) for fault in pin_faults(problem) for number in fault.pins)
        lost = {(pin.id, pin.day, pin.start): fault.message for pin, fault in broken}
        places = list(zip(draft.placements, version_to_engine(draft), strict=True))
        draft.decisions = fit_decisions(
            before, ((row.activity_id, at) for row, at in places if (at.id, at.day, at.start) not in lost)
        )
        if not lost or draft.decisions == before:
            return
        for row, at in places:
            pins = before.get(str(row.activity_id), {}).get("pins", ())
            if (why := lost.get((at.id, at.day, at.start))) and [at.day, at.start] in (x[:2] for x in pins):
                note_consequence(
                    say(
                        "The pin of {what} on {day} at {time} can no longer hold, and is taken off. {why}",
                        what=row.activity.label,
                        day=Day(at.day),
                        time=clock(at.start),
                        why=why,
                    )
                )


def _bring_back_chairs(version: Version, draft: Version) -> None:
    kind = kind_of(draft.plan)
    held = {each.activity for each in kind.list_held(draft.plan)}
    coming = [each for each in draft.placements if each.activity not in held]
    for seat in (seat for exam in coming for seat in exam.seats):
        seat.chairs = False
    kind.appoint_chairs(draft.plan, coming, {each.activity.code: each.chair for each in version.placements})


def discard_draft(user: User, part: PlanPart, version_id: int, seen: str | None = None) -> None:
    require(may_generate(user, part))
    with unless_edited(part, seen):
        draft = find_draft(part)
        if draft and draft.id == version_id:
            db.session.delete(draft)
            audit(user, "version.discard", part.plan)
