"""Shortages that counting proves: more is asked of a person or of some rooms than they have."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, cached_property

import numpy as np

from portal.engine.choices import Choices, Mask, free_slots
from portal.engine.explain.alone import some_of
from portal.engine.problem import Party
from portal.messages import Day, Message, Value, say, series

MOST_SENTENCES = 2


class Overloads:
    def __init__(self, choices: Choices) -> None:
        self.choices, self.index = choices, choices.index
        self.activities = self.index.problem.activities
        self._of_person = cache(self._count_person)
        self._of_rooms: dict[bytes, Message | None] = {}

    def around(self, number: int) -> list[Message]:
        activity = self.activities[number]
        found = [self._count_days(number)]
        found += [self._of_person("lecturer", who) for who in activity.fixed_staff]
        found += [self._of_person("group", who) for who in activity.groups]
        if self.index.rooms:
            rooms = self.choices.rooms[number].tobytes()
            if rooms not in self._of_rooms:
                self._of_rooms[rooms] = self._count_rooms(number)
            found.append(self._of_rooms[rooms] or self._of_all_rooms)
        return [message for message in found if message][:MOST_SENTENCES]

    def _slots_needed(self, numbers: Iterable[int], sections_share: bool = False) -> int:
        """In the busier of the odd and even weeks."""
        weeks: dict[str, Counter[str | int]] = {"odd": Counter(), "even": Counter()}
        for number in numbers:
            activity, slots = self.activities[number], sum(self.choices.shortest_spans(number))
            course = activity.course if sections_share and activity.course else number
            for week, needs in weeks.items():
                if activity.weeks in (week, "every"):
                    needs[course] = max(needs[course], slots)
        return max(needs.total() for needs in weeks.values())

    def _count_days(self, number: int) -> Message | None:
        activity, limit = self.activities[number], self.choices.daily_limits.get(number)
        days = self.choices.days_open_to(number) if limit else []
        if not limit or len(activity.meetings) <= limit * len(days):
            return None
        people = [*(self.index.label("lecturer", who) for who in activity.fixed_staff), *activity.groups]
        return say(
            "Its {count} meetings must be on different days, but with {who} it can be only on {days}.",
            count=len(activity.meetings),
            who=series(people or [activity.id], "; "),
            days=series(map(Day, days)),
        )

    def _count_person(self, party: Party, who: str) -> Message | None:
        index, name = self.index, self.index.label(party, who)
        numbers = [
            number
            for number, each in enumerate(self.activities)
            if who in (each.fixed_staff if party == "lecturer" else each.groups)
        ]
        free: Mask = free_slots(index, party, [who])[0]
        has = int(free.sum())
        needs = self._slots_needed(numbers, party == "group" and index.problem.sections_overlap)
        duties = sum(len(self.choices.shortest_spans(number)) for number in numbers)
        if needs > has and index.problem.kind == "exams" and party == "lecturer" and needs == duties:
            return self._too_many_panels(name, needs, has)
        if needs > has:
            return say(
                "{who} is needed for {count} slots, but is free for only {has}.",
                who=name,
                count=needs,
                has=has,
            )
        limit = index.lecturers[who].max_per_day if party == "lecturer" else None
        days = len({index.slots[slot].day for slot in np.flatnonzero(free)})
        if limit is not None and duties > limit * days:
            return say(
                "{who} has more duties ({count}) than their limit of {limit} a day allows ({has}).",
                who=name,
                count=duties,
                limit=limit,
                has=limit * days,
            )
        return None

    def _too_many_panels(self, name: str, count: int, has: int) -> Message:
        values: dict[str, Value] = {"who": name, "count": count, "has": has}
        if has == len(self.index.slots):
            return say("{who} sits on {count} panels, but the round has {has} sessions.", **values)
        return say("{who} sits on {count} panels, but is free for only {has} of the sessions.", **values)

    @cached_property
    def _of_all_rooms(self) -> Message | None:
        needs, has = self._slots_needed(range(len(self.activities))), int(self.choices.room_free.sum())
        if needs <= has:
            return None
        return say(
            "There are too few rooms: together they are open for {has} slots, but {count} are needed.",
            has=has,
            count=needs,
        )

    def _count_rooms(self, number: int) -> Message | None:
        rooms = self.choices.rooms[number]
        confined = np.flatnonzero(~self.choices.rooms[:, ~rooms].any(axis=1)).tolist()
        needs, has = self._slots_needed(confined), int(self.choices.room_free[rooms].sum())
        if needs <= has:
            return None
        return say(
            "There are too few rooms: those that suit it ({rooms}) are open for {has} slots in all, "
            "but {count} are needed.",
            rooms=some_of(self.choices.rooms_for(number)),
            has=has,
            count=needs,
        )
