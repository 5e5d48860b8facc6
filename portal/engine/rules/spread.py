"""Rules on how the meetings of a class or a course lie in the week."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from operator import neg

from portal.engine.diary import Diary
from portal.engine.forms import Aspect, Forms, Price, Tally, beyond, short_of
from portal.engine.rules.rule import Breach, Listing, Recommended, SettableRule
from portal.messages import Day, say


class DifferentDays(SettableRule):
    name = "different_days"
    title = say("A class meets at most once a day")
    example = say("A class of 2+1 periods meets on two different days.")
    listing = Listing("students", important=200, nice=20, only_for="timetable")
    default = "hard"
    recommended = Recommended(timetable="hard", exams="hard")
    is_beyond_mending = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (name, day), duties in diary.agendas("activity").items():
            if len(duties) > 1:
                message = say(
                    "{activity} meets {count} times on {day}.",
                    activity=diary.name(duties[0]),
                    count=len(duties),
                    day=Day(day),
                )
                yield Breach(len(duties) - 1, message, (name,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, activity in enumerate(forms.index.problem.activities):
            if len(activity.meetings) > 1:
                forms.tallies.append(Tally(price, "activities", (number,), Aspect.DAY, beyond(1)))


class MinDays(SettableRule):
    name = "min_days"
    title = say("A class is spread over enough days")
    example = say("A class that asks for three days is not squeezed into two.")
    listing = Listing("students", important=50, nice=10, only_for="timetable")
    recommended = Recommended(timetable=50)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for name, duties in diary.meetings.items():
            activity, days = duties[0].activity, len({duty.day for duty in duties})
            if len(duties) == len(activity.meetings) and days < activity.min_days:
                message = say(
                    "{activity} should meet on {least} days, but meets on {count}.",
                    activity=diary.name(duties[0]),
                    least=activity.min_days,
                    count=days,
                )
                yield Breach(activity.min_days - days, message, (name,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, activity in enumerate(forms.index.problem.activities):
            if activity.min_days > 1:
                curve = short_of(activity.min_days)
                forms.tallies.append(
                    Tally(
                        price, "activities", (number,), Aspect.DAY, curve, distinct=True, only_complete=True
                    )
                )


class SectionsTogether(SettableRule):
    name = "sections_together"
    title = say("Sections of a course run at the same time")
    example = say("Calculus A and B both start on Monday at 08:20, with different lecturers.")
    listing = Listing("students", important=40, nice=8, only_for="timetable")
    may_be_hard = False

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        courses = defaultdict(list)
        for duty in diary.duties:
            courses[duty.activity.course or duty.id].append(duty)
        for course, duties in courses.items():
            meetings = Counter(duty.id for duty in duties)
            starts = len({duty.span.first for duty in duties})
            if starts > max(meetings.values()):
                message = say("The sections of {course} start at {count} times.", course=course, count=starts)
                yield Breach(starts - max(meetings.values()), message, tuple(meetings))

    def state(self, forms: Forms, price: Price) -> None:
        courses = defaultdict(list)
        for number, activity in enumerate(forms.index.problem.activities):
            courses[activity.course or activity.id].append(number)
        for sections in map(tuple, courses.values()):
            if len(sections) > 1:
                # The ordinals that occur are as many as the meetings of the section with most.
                forms.tallies += [
                    Tally(price, "activities", sections, Aspect.START, beyond(0), distinct=True),
                    Tally(price, "activities", sections, Aspect.ORDINAL, neg, distinct=True),
                ]


RULES = (DifferentDays(), MinDays(), SectionsTogether())
