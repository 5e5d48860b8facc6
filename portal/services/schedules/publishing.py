"""Freezes a draft and tells the people whose diary it changes, in one transaction."""

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.plans import Plan, Round
from portal.models.versions import Version
from portal.services.access import may_generate, require
from portal.services.audit import audit
from portal.services.board.history import release_holds
from portal.services.changes.telling import tell_affected
from portal.services.diary.bookings import students_of
from portal.services.errors import RefusedError
from portal.services.notices import notify
from portal.services.rounds.candidates import candidates_of
from portal.services.rounds.carrying import carry
from portal.services.schedules.amending import put_in_force
from portal.services.schedules.held import enclose_days
from portal.services.schedules.locks import refuse_archived
from portal.services.schedules.obstacles import obstacles_to
from portal.services.schedules.programmes import join_the_others
from portal.services.schedules.versions import version_of
from portal.services.transaction import transaction

DRAFT_REPLACED = say("That draft has been replaced. Look at the current one first.")


def publish(
    user: User, plan: Plan, version_id: int, programme: Programme | None = None, *, moving_exams: bool = False
) -> Version:
    """`version_id` is the draft that the user saw. Publishing it a second time changes nothing.

    With `moving_exams` the caller clears a timetable's clashes with exams, within the same transaction.
    """
    require(may_generate(user, plan, programme))
    with transaction():
        draft, earlier = version_of(plan, "draft", programme), version_of(plan, "published")
        if earlier and earlier.id == version_id:
            return earlier
        if draft is None or draft.id != version_id:
            raise RefusedError(DRAFT_REPLACED)
        refuse_archived(plan)
        if not draft.placements:
            raise RefusedError(say("This draft places nothing, so there is nothing to publish."))
        if obstacles := obstacles_to(draft, exams=not moving_exams):
            raise RefusedError(say("Not published. Repair it to plan around the following."), obstacles)
        if programme:
            join_the_others(draft, earlier)
        tell_affected(plan, earlier, draft)
        put_in_force(draft, earlier)
        audit(user, "version.publish", plan, number=draft.number)
        if isinstance(plan, Round):
            enclose_days(plan)
            _pass_on(user, plan, draft, first=earlier is None)
    return draft


def discard_draft(user: User, plan: Plan, version_id: int, programme: Programme | None = None) -> None:
    require(may_generate(user, plan, programme))
    with transaction():
        draft = version_of(plan, "draft", programme)
        if draft and draft.id == version_id:
            release_holds(draft)
            db.session.delete(draft)
            audit(user, "version.discard", plan)


def _pass_on(user: User, plan: Round, version: Version, *, first: bool) -> None:
    """Whoever registered and does not fit is carried. An uploaded candidate has no registration to carry."""
    left_out = [each.activity for each in version.left_out]
    if plan.takes_registrations:
        carry(user, plan, [each for each in candidates_of(plan) if each.defense in left_out])
    elif first:
        for student in (student for exam in left_out for student in students_of(exam)):
            notify(
                student, say("Your exam did not fit in “{plan}”. Ask the office about it.", plan=plan.name)
            )
