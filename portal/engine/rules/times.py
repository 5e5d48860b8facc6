"""Rules on when a meeting takes place."""

from collections.abc import Iterator

from portal.engine.diary import Diary
from portal.engine.forms import Forms, Price
from portal.engine.rules.rule import Breach, Listing, Recommended, SettableRule
from portal.messages import say


class Dislike(SettableRule):
    name = "dislike"
    title = say("Lecturers get the times they prefer")
    example = say(
        "A lecturer who marked Monday morning as bad gets another time. "
        "As a must, only their best times are used."
    )
    listing = Listing("lecturers", important=20, nice=4)
    recommended = Recommended(timetable=20, exams=20)
    is_beyond_mending = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        index = diary.index
        for duty in diary.duties:
            for who in duty.holders("lecturer"):
                levels = index.levels("lecturer", who)
                priority = index.lecturers[who].priority if who in index.lecturers else 1
                if units := priority * sum((levels[slot] or 1) - 1 for slot in duty.span.slots):
                    message = say(
                        "{who} would rather not have {activity} on {when}.",
                        who=index.label("lecturer", who),
                        activity=diary.name(duty),
                        when=duty.when,
                    )
                    yield Breach(units, message, (duty.id,), (who,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, lecturer in enumerate(forms.index.problem.lecturers):
            levels = forms.index.levels("lecturer", lecturer.id)
            forms.lecturer_slots.charge(price, number, [lecturer.priority * ((n or 1) - 1) for n in levels])


class Early(SettableRule):
    name = "early"
    title = say("As early in the day as possible")
    example = say("08:00 rather than 15:00, where both are possible.")
    listing = Listing("rooms_and_times", important=20, nice=1)
    may_be_hard = False
    recommended = Recommended(timetable=1, exams=1)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for duty in diary.duties:
            opening = diary.index.day_slots[duty.day].start
            if units := sum(slot - opening for slot in duty.span.slots):
                message = say(
                    "{activity} on {when} runs later than the day's first slot.",
                    activity=diary.name(duty),
                    when=duty.when,
                )
                yield Breach(units, message, (duty.id,))

    def state(self, forms: Forms, price: Price) -> None:
        places = [slot - day.start for day in forms.index.day_slots.values() for slot in day]
        forms.activity_slots.charge(price, slice(None), places)


RULES = (Dislike(), Early())
