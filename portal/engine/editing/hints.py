"""For one meeting, what every cell of the grid would mean."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from portal.engine.diary import Diary, place, span_of
from portal.engine.editing.draft import Draft, Hint
from portal.engine.editing.panels import likely_panel
from portal.engine.editing.trials import Trials
from portal.engine.index import Span
from portal.engine.problem import Length, Placement
from portal.engine.rules.essentials import missing_meetings

MOST_OFFERED = 3


def length_of(draft: Draft, name: str, current: Placement | None) -> Length:
    """That of the placed meeting, or else of the longest one that is still wanted."""
    activity, span = draft.index.activities[name], current and span_of(draft.index, current)
    if span and Length(len(span.slots)) in activity.meetings:
        return Length(len(span.slots))
    wanted = +missing_meetings(draft.diary, activity)
    return max(wanted or activity.meetings, key=lambda length: length.slots)


def cell_hints(
    draft: Draft,
    name: str,
    current: Placement | None,
    *,
    days: Collection[str] | None = None,
    rooms: Collection[str] | None = None,
    keep_panel: bool = True,
) -> Iterator[Hint]:
    """A hint for each start that the meeting is not too long for, in each room.

    `current` is None for a meeting that is left out, which gets the likeliest panel for each time.
    """
    index, trials, length = draft.index, Trials(draft, name, current), length_of(draft, name, current)
    for span in index.spans(length):
        if days is not None and index.slots[span.first].day not in days:
            continue
        placement = place(index, trials.activity, length, span.first)
        placement = _with_panel(trials.rest, placement, span, current, keep_panel)
        yield from trials.in_rooms(placement, (index.rooms if rooms is None else rooms) or [""])


def arrival(draft: Draft, name: str, current: Placement | None, span: Span) -> Placement:
    """The placement that `cell_hints` tries at this time, with no room yet."""
    placement = place(draft.index, draft.index.activities[name], length_of(draft, name, current), span.first)
    return _with_panel(draft.diary, placement, span, current, keep=True)


def _with_panel(rest: Diary, at: Placement, span: Span, current: Placement | None, keep: bool) -> Placement:
    activity = rest.index.activities[at.id]
    if current and keep:
        return replace(at, examiners=current.examiners)
    if activity.open_seats:
        return replace(at, examiners=likely_panel(rest, activity, span, current.examiners if current else ()))
    return at


def nearest_free_times(draft: Draft, current: Placement) -> list[Hint]:
    """Other times that suit the whole panel, nearest first, each in its best room."""
    near = free_places_near(draft, current, current)
    others = [h for h in near if (h.placement.day, h.placement.start) != (current.day, current.start)]
    return others[:MOST_OFFERED]


def free_places_near(draft: Draft, current: Placement | None, wanted: Placement) -> list[Hint]:
    """One for each time, in its best room. The wanted time comes first, and then the nearest."""
    index, best = draft.index, {}
    here = index.slot_number.get((wanted.day, wanted.start), 0)
    free = (hint for hint in cell_hints(draft, wanted.id, current) if not hint.faults)
    for hint in sorted(free, key=lambda h: (h.cost_change, h.placement.room != wanted.room), reverse=True):
        best[index.slot_number[hint.placement.day, hint.placement.start]] = hint
    return [best[slot] for slot in sorted(best, key=lambda slot: (abs(slot - here), -slot))]
