"""Rules on the shape of one lecturer's or group's day."""

from collections.abc import Iterator
from itertools import combinations, pairwise

from portal.engine.diary import Diary, share_a_week
from portal.engine.forms import DayCost, Forms, Measure, Price
from portal.engine.rules.rule import Breach, Listing, Recommended, SettableRule
from portal.messages import Day, say


class ForEveryone(SettableRule):
    measure: Measure

    def state(self, forms: Forms, price: Price) -> None:
        people = forms.index.lecturers if self.party == "lecturer" else forms.index.groups
        forms.day_costs += [DayCost(price, self.party, who, self.measure) for who in people]


class Rest(ForEveryone):
    measure = Measure.ADJACENT_PAIRS

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, _), duties in diary.agendas(self.party).items():
            for one, other in combinations(duties, 2):
                if other.follows(one) and share_a_week(one.activity.weeks, other.activity.weeks):
                    message = say(
                        "{who} has {second} on {when} straight after {first}.",
                        who=diary.index.label(self.party, who),
                        first=diary.name(one),
                        second=diary.name(other),
                        when=other.when,
                    )
                    yield Breach(1, message, (one.id, other.id), (who,))


class LecturerRest(Rest):
    name = "lecturer_rest"
    title = say("Lecturers rest between duties")
    example = say("A duty that ends at 10:00 is not followed by one that starts at 10:00.")
    listing = Listing("lecturers", important=40, nice=6)
    recommended = Recommended(timetable=6)


class GroupRest(Rest):
    name = "group_rest"
    title = say("Students rest between classes")
    example = say("Group 1A has a free period between two classes.")
    listing = Listing("students", important=30, nice=5, only_for="timetable")
    party = "group"


class Gaps(ForEveryone):
    measure = Measure.IDLE_SLOTS

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, day), duties in diary.agendas(self.party).items():
            busy = {slot for duty in duties for slot in duty.span.slots}
            levels = diary.index.levels(self.party, who)
            if idle := sum(
                slot not in busy and levels[slot] is not None for slot in range(min(busy), max(busy))
            ):
                message = say(
                    "{who} waits between duties on {day}: idle slots, {count}.",
                    who=diary.index.label(self.party, who),
                    day=Day(day),
                    count=idle,
                )
                yield Breach(idle, message, tuple(duty.id for duty in duties), (who,))


class LecturerGaps(Gaps):
    name = "lecturer_gaps"
    title = say("Lecturers do not wait between duties")
    example = say("Not one duty at 08:00 and the next only at 15:00.")
    listing = Listing("lecturers", important=20, nice=3)
    recommended = Recommended(timetable=3, exams=3)


class GroupGaps(Gaps):
    name = "group_gaps"
    title = say("Students do not wait between classes")
    example = say("Group 1A does not sit idle from 09:10 to 14:40.")
    listing = Listing("students", important=40, nice=8, only_for="timetable")
    party = "group"
    recommended = Recommended(timetable=8)


class Isolated(ForEveryone):
    name = "isolated"
    title = say("A group's class has another next to it")
    example = say("Group 1A does not come to campus for one class that stands alone.")
    listing = Listing("students", important=30, nice=5, only_for="timetable")
    party = "group"
    measure = Measure.LONE_DUTIES

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, _), duties in diary.agendas("group").items():
            busy = {slot for duty in duties for slot in duty.span.slots}
            for duty in duties:
                if busy.isdisjoint((duty.span.first - 1, duty.span.last + 1)):
                    message = say(
                        "{who} has nothing directly before or after {activity} on {when}.",
                        who=who,
                        activity=diary.name(duty),
                        when=duty.when,
                    )
                    yield Breach(1, message, (duty.id,), (who,))


class MaxInRow(SettableRule):
    name = "max_in_row"
    title = say("Lecturers' limits on duties in a row")
    example = say("A lecturer with a limit of two duties in a row gets a pause before a third.")
    listing = Listing("lecturers", important=150, nice=15)
    recommended = Recommended(timetable=150, exams=150)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, day), duties in diary.agendas("lecturer").items():
            lecturer = diary.index.lecturers.get(who)
            if not lecturer or not lecturer.max_in_row:
                continue
            run = 1
            for one, other in pairwise(duties):
                run = run + 1 if other.follows(one) else 1
                if run > lecturer.max_in_row:
                    message = say(
                        "{who} has {count} duties in a row on {day}; the limit is {limit}.",
                        who=diary.index.label("lecturer", who),
                        count=run,
                        day=Day(day),
                        limit=lecturer.max_in_row,
                    )
                    yield Breach(1, message, (other.id,), (who,))

    def state(self, forms: Forms, price: Price) -> None:
        for lecturer in forms.index.problem.lecturers:
            if limit := lecturer.max_in_row:
                forms.day_costs.append(DayCost(price, "lecturer", lecturer.id, Measure.OVERLONG_RUNS, limit))


class RoomChanges(SettableRule):
    name = "room_changes"
    title = say("Lecturers who wish to stay in one room can")
    example = say("A lecturer who finds stairs hard has consecutive duties in the same room.")
    listing = Listing("lecturers", important=20, nice=4)
    reads_rooms = True
    recommended = Recommended(timetable=20, exams=20)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, _), duties in diary.agendas("lecturer").items():
            lecturer = diary.index.lecturers.get(who)
            if not lecturer or not lecturer.stay_in_room:
                continue
            for one, other in pairwise(duties):
                rooms = {one.placement.room, other.placement.room} - {""}
                if other.follows(one) and len(rooms) > 1:
                    message = say(
                        "{who} must go from room {first} to room {second} on {when}.",
                        who=diary.index.label("lecturer", who),
                        first=one.placement.room,
                        second=other.placement.room,
                        when=other.when,
                    )
                    yield Breach(1, message, (one.id, other.id), (who,))

    def state(self, forms: Forms, price: Price) -> None:
        for lecturer in forms.index.problem.lecturers:
            if lecturer.stay_in_room and forms.index.rooms:
                forms.day_costs.append(DayCost(price, "lecturer", lecturer.id, Measure.ROOM_CHANGES))


RULES = (LecturerRest(), GroupRest(), LecturerGaps(), GroupGaps(), Isolated(), MaxInRow(), RoomChanges())
