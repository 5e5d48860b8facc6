"""Rules on which rooms are used."""

from collections import defaultdict
from collections.abc import Iterator

from portal.engine.diary import Diary
from portal.engine.forms import Aspect, Forms, Price, Tally, beyond
from portal.engine.problem import Activity, Room
from portal.engine.rules.rule import Breach, Listing, Recommended, SettableRule
from portal.messages import say, series


def standing(activity: Activity, room: Room) -> int:
    if activity.size is None or room.capacity is None:
        return 0
    return max(0, activity.size - room.capacity)


class Capacity(SettableRule):
    name = "capacity"
    title = say("Every student has a seat")
    example = say("A class of 45 is not put in a room for 40.")
    listing = Listing("rooms_and_times", important=20, nice=2, only_for="timetable")
    reads_rooms = True
    default = "hard"
    recommended = Recommended(timetable="hard", exams="hard")
    is_beyond_mending = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for duty in diary.duties:
            room = diary.index.rooms.get(duty.placement.room)
            if room and (students := standing(duty.activity, room)):
                message = say(
                    "Room {room} is too small for {activity}: seats lacking, {count}.",
                    room=room.id,
                    activity=diary.name(duty),
                    count=students,
                )
                yield Breach(students * len(duty.span.slots), message, (duty.id,))

    def state(self, forms: Forms, price: Price) -> None:
        problem = forms.index.problem
        for number, activity in enumerate(problem.activities):
            forms.rooms.charge(price, number, [standing(activity, room) for room in problem.rooms])


class RoomsUsed(SettableRule):
    name = "rooms_used"
    title = say("As few rooms as possible")
    example = say("Four rooms are well filled, so that a fifth is not needed at all.")
    listing = Listing("rooms_and_times", important=500, nice=30)
    reads_rooms = True
    may_be_hard = False

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        users = defaultdict(list)
        for duty in diary.duties:
            for room in duty.holders("room"):
                users[room].append(duty.id)
        for room, activities in users.items():
            yield Breach(1, say("Room {room} is used.", room=room), tuple(activities))

    def state(self, forms: Forms, price: Price) -> None:
        if forms.index.rooms:
            everything = tuple(range(len(forms.index.activities)))
            forms.tallies.append(
                Tally(price, "activities", everything, Aspect.ROOM, beyond(0), distinct=True)
            )


class SameRoom(SettableRule):
    name = "same_room"
    title = say("A class keeps one room")
    example = say("Both meetings of a class are in the same room.")
    listing = Listing("rooms_and_times", important=30, nice=5, only_for="timetable")
    reads_rooms = True
    recommended = Recommended(timetable=5)
    is_beyond_mending = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for name, duties in diary.meetings.items():
            rooms = sorted({duty.placement.room for duty in duties} - {""})
            if len(rooms) > 1:
                message = say(
                    "{activity} meets in several rooms: {rooms}.",
                    activity=diary.name(duties[0]),
                    rooms=series(rooms),
                )
                yield Breach(len(rooms) - 1, message, (name,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, activity in enumerate(forms.index.problem.activities):
            if forms.index.rooms and len(activity.meetings) > 1:
                forms.tallies.append(
                    Tally(price, "activities", (number,), Aspect.ROOM, beyond(1), distinct=True)
                )


RULES = (Capacity(), RoomsUsed(), SameRoom())
