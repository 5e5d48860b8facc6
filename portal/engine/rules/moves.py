"""The distance from an earlier schedule."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from portal.engine.diary import Diary, when
from portal.engine.forms import Forms, Price, Spot
from portal.engine.index import Index
from portal.engine.problem import Placement
from portal.engine.rules.rule import Breach, Listing, SettableRule
from portal.messages import say


def positions(index: Index, placements: Iterable[Placement]) -> Counter[Placement]:
    """Placements without what may differ in one that is kept: its end, and the order of its examiners."""
    return Counter(
        replace(placement, end=placement.start, examiners=tuple(sorted(set(placement.examiners))))
        for placement in placements
        if placement.id in index.activities
    )


def spot_of(index: Index, position: Placement, price: Price) -> Spot | None:
    """None if the problem has changed so that no schedule can keep this position."""
    activity = index.activities[position.id]
    first = index.slot_number.get((position.day, position.start))
    chosen = set(position.examiners) - set(activity.examiners)
    if (
        first is None
        or position.room not in (index.rooms or {""})
        or len(position.examiners) != activity.seats
        or len(chosen) != activity.open_seats
        or not chosen <= index.lecturers.keys()
    ):
        return None
    panel = frozenset(index.lecturer_number[who] for who in chosen)
    return Spot(price, index.activity_number[position.id], first, index.room_number.get(position.room), panel)


class Moves(SettableRule):
    name = "moves"
    title = say("As little as possible changes")
    example = say("Even when you generate afresh, most of what is published stays in place.")
    listing = Listing("rooms_and_times", important=200, nice=10)
    reads_rooms = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        index = diary.index
        if not index.problem.previous:
            return
        for position, count in (
            positions(index, index.problem.previous) - positions(index, diary.placements)
        ).items():
            message = say(
                "{activity} on {when} is not kept as it was.",
                activity=index.label("activity", position.id),
                when=when(position.day, position.start),
            )
            yield Breach(count, message, (position.id,), position.examiners)

    def state(self, forms: Forms, price: Price) -> None:
        for position, count in positions(forms.index, forms.index.problem.previous).items():
            if spot := spot_of(forms.index, position, price):
                forms.spots.append(spot)
                count -= 1
            forms.unavoidable[price.tier] += price.weight * count


RULES = (Moves(),)
