"""What makes placements a schedule at all. The search builds these in, so they are only counted."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations

from portal.engine.diary import Diary, Duty, share_a_week, span_of, when
from portal.engine.index import Index, room_suits
from portal.engine.problem import Activity, Length, Party, Room, clock
from portal.engine.rules.rule import Breach
from portal.messages import Message, say, series

OCCUPIED: tuple[Party, ...] = ("lecturer", "group", "room")


def strays(diary: Diary) -> Iterator[Breach]:
    for placement in diary.strays:
        activity = diary.index.label("activity", placement.id)
        if placement.id not in diary.index.activities:
            message = say("There is no class or defense {activity}.", activity=activity)
        elif span_of(diary.index, placement) is None:
            message = say(
                "{activity} on {when}, until {end}, does not fit the periods or sessions.",
                activity=activity,
                when=when(placement.day, placement.start),
                end=clock(placement.end),
            )
        else:
            message = say("{activity} is in an unknown room, {room}.", activity=activity, room=placement.room)
        yield Breach(1, message, (placement.id,))


def has_length(index: Index, duty: Duty, length: Length) -> bool:
    start, last = duty.placement.start, index.slots[duty.span.last]
    if length.minutes:
        return last.start < start + length.minutes <= duty.placement.end
    return len(duty.span.slots) == length.slots and duty.placement.end == last.end


def missing_meetings(diary: Diary, activity: Activity) -> Counter[Length]:
    """How many of each length are wanted beyond those placed; negative where there are too many."""
    missing = Counter(activity.meetings)
    for duty in diary.meetings.get(activity.id, ()):
        if diary.index.problem.kind == "exams":
            missing[activity.meetings[0]] -= 1
        else:
            missing[Length(len(duty.span.slots))] -= 1
    return missing


def lengths(diary: Diary) -> Iterator[Breach]:
    index = diary.index
    for duty in diary.duties:
        if any(index.slots[slot].end != index.slots[slot + 1].start for slot in duty.span.slots[:-1]):
            message = say(
                "{activity} on {when} runs across a break.", activity=diary.name(duty), when=duty.when
            )
            yield Breach(1, message, (duty.id,))
        if not any(has_length(index, duty, length) for length in duty.activity.meetings):
            message = say(
                "{activity} on {when} is too short or too long.", activity=diary.name(duty), when=duty.when
            )
            yield Breach(1, message, (duty.id,))
    for name, duties in diary.meetings.items():
        activity = duties[0].activity
        if any(length in activity.meetings for length in -missing_meetings(diary, activity)):
            message = say("{activity} has more meetings than it should.", activity=diary.name(duties[0]))
            yield Breach(1, message, (name,))


def availability(diary: Diary) -> Iterator[Breach]:
    index = diary.index
    for duty in diary.duties:
        activity = diary.name(duty)
        if not index.is_free("everyone", "", duty.span):
            message = say(
                "{activity} on {when} takes a time that is closed to all.", activity=activity, when=duty.when
            )
            yield Breach(1, message, (duty.id,))
            continue
        if not index.is_free("activity", duty.id, duty.span):
            yield Breach(
                1, say("{activity} may not be on {when}.", activity=activity, when=duty.when), (duty.id,)
            )
        for party in OCCUPIED:
            for who in duty.holders(party):
                if not index.is_free(party, who, duty.span):
                    message = say(
                        "{who} is not available for {activity} on {when}.",
                        who=index.label(party, who),
                        activity=activity,
                        when=duty.when,
                    )
                    yield Breach(1, message, (duty.id,), () if party == "room" else (who,))


def collide(index: Index, party: Party, one: Duty, other: Duty) -> bool:
    """Whether a holder of this party cannot have both duties."""
    sections = one.id != other.id and "" != one.activity.course == other.activity.course
    return (
        one.span.overlaps(other.span)
        and share_a_week(one.activity.weeks, other.activity.weeks)
        and not (party == "group" and index.problem.sections_overlap and sections)
    )


def clash(diary: Diary, party: Party, who: str, one: Duty, other: Duty) -> Breach:
    message = say(
        "{who} has {first} and {second} at once, on {when}.",
        who=diary.index.label(party, who),
        first=diary.name(one),
        second=diary.name(other),
        when=other.when,
    )
    return Breach(1, message, (one.id, other.id), (who,) if party in ("lecturer", "group") else ())


def clashes(diary: Diary) -> Iterator[Breach]:
    for party in (*OCCUPIED, "activity"):
        for (who, _), duties in diary.agendas(party).items():
            for one, other in combinations(duties, 2):
                if party == "activity" and (one.activity.lecturers or one.activity.groups):
                    continue  # Its people's clash says it already.
                if collide(diary.index, party, one, other):
                    yield clash(diary, party, who, one, other)


def rooms(diary: Diary) -> Iterator[Breach]:
    for duty in diary.duties:
        room = diary.index.rooms.get(duty.placement.room)
        if room and not room_suits(duty.activity, room):
            message = say(
                "Room {room} does not suit {activity}: {why}.",
                room=room.id,
                activity=diary.name(duty),
                why=_unsuited(duty.activity, room),
            )
            yield Breach(1, message, (duty.id,))


def _unsuited(activity: Activity, room: Room) -> Message:
    if activity.room_kind not in ("", room.kind):
        return say("it needs the kind “{kind}”", kind=activity.room_kind)
    if activity.rooms and room.id not in activity.rooms:
        return say("that is not among the rooms allowed for it")
    return say("that room is kept for another programme")


def panels(diary: Diary) -> Iterator[Breach]:
    index = diary.index
    for duty in diary.duties:
        activity, examiners, name = duty.activity, duty.placement.examiners, diary.name(duty)
        if not len(examiners) == len(set(examiners) - set(activity.lecturers)) == activity.seats:
            message = say(
                "{activity} needs different examiners who are not its supervisors, {seats} in all.",
                activity=name,
                seats=activity.seats,
            )
            yield Breach(1, message, (duty.id,), examiners)
        if absent := tuple(who for who in activity.examiners if who not in examiners):
            labels = series(index.label("lecturer", who) for who in absent)
            message = say("{activity} lacks its fixed examiner {who}.", activity=name, who=labels)
            yield Breach(1, message, (duty.id,), absent)
        for who in examiners:
            if who not in activity.examiners and not (
                who in index.lecturers and index.may_examine(activity, who)
            ):
                message = say(
                    "{who} may not examine {activity}.", who=index.label("lecturer", who), activity=name
                )
                yield Breach(1, message, (duty.id,), (who,))


ESSENTIALS: dict[str, Callable[[Diary], Iterator[Breach]]] = {
    "grid": strays,
    "length": lengths,
    "availability": availability,
    "clash": clashes,
    "room": rooms,
    "panel": panels,
}
