"""Rules that are always hard, and that a table's cell switches on."""

from collections.abc import Iterator

from portal.engine.diary import Diary, when
from portal.engine.forms import Aspect, Forms, Precedence, Price, Spot, Tally, beyond
from portal.engine.rules.rule import Breach, Rule
from portal.messages import Day, say


class MaxPerDay(Rule):
    name = "max_per_day"
    title = say("Lecturers' limits on duties a day")
    is_beyond_mending = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, day), duties in diary.agendas("lecturer").items():
            lecturer = diary.index.lecturers.get(who)
            if lecturer and lecturer.max_per_day is not None and len(duties) > lecturer.max_per_day:
                message = say(
                    "{who} has too many duties on {day}: {count}, where the limit is {limit}.",
                    who=diary.index.label("lecturer", who),
                    day=Day(day),
                    count=len(duties),
                    limit=lecturer.max_per_day,
                )
                yield Breach(len(duties) - lecturer.max_per_day, message, tuple(d.id for d in duties), (who,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, lecturer in enumerate(forms.index.problem.lecturers):
            if lecturer.max_per_day is not None:
                forms.tallies.append(
                    Tally(price, "attending", (number,), Aspect.DAY, beyond(lecturer.max_per_day))
                )


class After(Rule):
    name = "after"
    title = say("A class comes after the one that it builds on")

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        starts = {name: min(duty.span.first for duty in duties) for name, duties in diary.meetings.items()}
        for name, start in starts.items():
            earlier = diary.index.activities[name].after
            if earlier in starts and start <= starts[earlier]:
                message = say(
                    "{activity} does not come after {earlier}.",
                    activity=diary.index.label("activity", name),
                    earlier=diary.index.label("activity", earlier),
                )
                yield Breach(1, message, (name, earlier))

    def state(self, forms: Forms, price: Price) -> None:
        for number, activity in enumerate(forms.index.problem.activities):
            if activity.after:
                forms.precedences.append(
                    Precedence(price, forms.index.activity_number[activity.after], number)
                )


class Pins(Rule):
    name = "pin"
    reads_rooms = True
    title = say("What is pinned stays there")

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for pin in diary.index.problem.pins:
            if not any(
                (duty.day, duty.placement.start) == (pin.day, pin.start)
                and pin.room in ("", duty.placement.room)
                for duty in diary.meetings.get(pin.id, ())
            ):
                message = say(
                    "{activity} is not where it is pinned, on {when}.",
                    activity=diary.index.label("activity", pin.id),
                    when=when(pin.day, pin.start),
                )
                yield Breach(1, message, (pin.id,))

    def state(self, forms: Forms, price: Price) -> None:
        index = forms.index
        for number, pin in enumerate(index.problem.pins):
            first, room = index.slot_number.get((pin.day, pin.start)), index.room_number.get(pin.room)
            if first is None:
                forms.unavoidable[price.tier] += price.weight
            else:
                forms.spots.append(Spot(price, index.activity_number[pin.id], first, room, pin=number))


RULES = (MaxPerDay(), After(), Pins())
