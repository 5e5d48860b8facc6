"""The few duties that a change can affect. Counting only those gives the difference that all would give."""

import copy
from collections.abc import Collection, Sequence
from dataclasses import replace

from portal.engine.check import essential_faults, violations_of
from portal.engine.diary import Diary, related_duties
from portal.engine.editing.draft import Change, Draft, in_order
from portal.engine.index import Index
from portal.engine.schedule import Violation


def narrowed(index: Index, names: Collection[str]) -> Index:
    """Other activities' pins and earlier places count the same wherever these go."""
    narrow, problem = copy.copy(index), index.problem
    narrow.problem = replace(
        problem,
        pins=tuple(pin for pin in problem.pins if pin.id in names),
        previous=tuple(placement for placement in problem.previous if placement.id in names),
    )
    return narrow


def before_and_after(draft: Draft, changes: Sequence[Change]) -> tuple[list[Violation], list[Violation]]:
    """All that the changes break, mend or cost is in one and not the other. The rest means nothing."""
    places = [at for change in changes for at in (change.old, change.new) if at]
    activities = {at.id: draft.index.activities[at.id] for at in places}
    staff = {who for at in places for who in activities[at.id].lecturers + at.examiners}
    groups = {group for each in activities.values() for group in each.groups}
    rooms, room_days = {at.room for at in places}, {(at.room, at.day) for at in places if at.room}
    duties = draft.diary.duties
    near = {duty for each in activities.values() for duty in related_duties(duties, each, staff)}
    near |= {duty for duty in duties if (duty.placement.room, duty.day) in room_days}
    a_user_of = {duty.placement.room: duty for duty in duties if duty.id not in activities}
    near |= {a_user_of[room] for room in rooms if room in a_user_of}
    before = [duty.placement for duty in duties if duty in near]
    before += [at for at in draft.diary.strays if at.id in activities]
    index, concerned = narrowed(draft.index, activities), {*staff, *groups, *rooms, *activities}

    def count(part: Draft) -> list[Violation]:
        diary = Diary(index, in_order(index, part.placements), concerned)
        return essential_faults(diary) + violations_of(draft.rulebook, diary, draft.rulebook.prices)

    part = Draft(draft.rulebook, before)
    return count(part), count(part.changed(changes))
