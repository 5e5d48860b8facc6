"""Fixes worth trying for what is left out. None is offered before a search has shown that it helps."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import chain, count, zip_longest

from portal.engine.diary import Diary
from portal.engine.explain.fix_kinds import (
    AddDay,
    AddRoom,
    AddSlot,
    AllowRoom,
    Fix,
    FreeTime,
    OpenSeat,
    RaiseLimit,
    RelaxRule,
)
from portal.engine.index import Index, Span, room_suits
from portal.engine.problem import WEEKDAYS, Activity, Length, Room, weekday_of
from portal.engine.rulebook import Rulebook
from portal.engine.rules.catalogue import RULES
from portal.engine.rules.essentials import missing_meetings

LATEST_END = 21 * 60
MOST_TIMES, MOST_ROOMS = 2, 2  # tried for one meeting


def ideas(rulebook: Rulebook, diary: Diary) -> Iterator[Fix]:
    """One of each kind in turn, so that a short budget tries every kind. Listing all can take seconds."""
    index = diary.index
    wanted = [
        (each, length) for each in index.problem.activities for length in +missing_meetings(diary, each)
    ]
    left_out = [activity for activity, _ in wanted]
    kinds: list[Iterator[Fix]] = [
        (fix for activity, length in wanted for fix in _times_to_ask_for(diary, activity, length)),
        _more_days(index),
        (fix for activity in left_out for fix in _more_rooms(index, activity)),
        _more_slots(index),
        (OpenSeat(activity.id, who) for activity in left_out for who in activity.examiners),
        (
            RelaxRule(rule.name)
            for rule, price in rulebook.prices.items()
            if price.hard and rule.name in RULES
        ),
        (
            RaiseLimit(who, limit + 1)
            for who in chain(
                (who for each in left_out for who in each.fixed_staff), _examiners_for(index, left_out)
            )
            if (limit := index.lecturers[who].max_per_day) is not None
        ),
    ]
    return (fix for turn in zip_longest(*map(_distinct, kinds)) for fix in turn if fix)


def _distinct(fixes: Iterator[Fix]) -> Iterator[Fix]:
    seen = set()
    for fix in fixes:
        if fix not in seen:
            seen.add(fix)
            yield fix


def _examiners_for(index: Index, activities: list[Activity]) -> list[str]:
    return [
        who for who in index.lecturers if any(a.open_seats and index.may_examine(a, who) for a in activities)
    ]


def _more_days(index: Index) -> Iterator[Fix]:
    if not index.days:
        return
    fullest = max(index.days, key=lambda day: len(index.day_slots[day]))
    if index.problem.kind == "timetable":
        yield from [AddDay(day, fullest) for day in WEEKDAYS if day not in index.days][:1]
        return
    working = {*WEEKDAYS[:5], *map(weekday_of, index.days)}
    closed = {
        day
        for row in index.problem.availability
        if row.party == "everyone" and row.level is None
        for day in row.days
    }
    following = ((date.fromisoformat(max(index.days)) + timedelta(days)).isoformat() for days in count(1))
    yield AddDay(next(day for day in following if weekday_of(day) in working and day not in closed), fullest)


def _more_slots(index: Index) -> Iterator[Fix]:
    for day in index.days[:1] if index.problem.kind == "timetable" else index.days:
        last = index.slots[index.day_slots[day][-1]]
        if (end := 2 * last.end - last.start) <= LATEST_END:
            yield AddSlot(index.days if index.problem.kind == "timetable" else (day,), last.end, end)


def _more_rooms(index: Index, activity: Activity) -> Iterator[Fix]:
    if activity.rooms:
        anywhere = Activity("", programme=activity.programme, room_kind=activity.room_kind)
        others = [r for r in index.problem.rooms if r.id not in activity.rooms and room_suits(anywhere, r)]
        large = [room for room in others if room.capacity is None or room.capacity >= (activity.size or 0)]
        yield from (AllowRoom(activity.id, room.id) for room in large[:MOST_ROOMS])
    elif index.rooms:
        name = next(f"+{number}" for number in count(1) if f"+{number}" not in index.rooms)
        sizes = [each.size or 0 for each in index.problem.activities if each.room_kind == activity.room_kind]
        yield AddRoom(Room(name, activity.room_kind, max(sizes) or None))


def _times_to_ask_for(diary: Diary, activity: Activity, length: Length) -> Iterator[Fix]:
    """Times at which one lecturer alone is away, the quietest first; and then that whole day."""
    index, askable = diary.index, []
    eligible = [who for who in _examiners_for(index, [activity]) if who not in activity.fixed_staff]
    for span in index.spans(length):
        absent = [who for who in activity.fixed_staff if not index.is_free("lecturer", who, span)]
        if not absent and activity.open_seats:
            away = [who for who in eligible if not index.is_free("lecturer", who, span)]
            absent = away[:1] if len(eligible) - len(away) <= activity.open_seats else []
        rest_can = index.is_free("activity", activity.id, span) and all(
            index.is_free("group", group, span) for group in activity.groups
        )
        if len(absent) == 1 and rest_can:
            askable.append((_crowding(diary, activity, span), span, absent[0]))
    for _, span, who in sorted(askable)[:MOST_TIMES]:
        first, day = index.slots[span.first], index.day_of(span.first)
        yield FreeTime(who, first.day, first.start, index.slots[span.last].end)
        yield FreeTime(who, first.day, index.slots[day[0]].start, index.slots[day[-1]].end)


def _crowding(diary: Diary, activity: Activity, span: Span) -> tuple[int, int]:
    """How many duties then share a person with the activity, and how many there are at all."""
    people = {*activity.fixed_staff, *activity.groups}
    then = [duty for duty in diary.duties if duty.span.overlaps(span)]
    return sum(not people.isdisjoint(d.holders("lecturer") + d.holders("group")) for d in then), len(then)
