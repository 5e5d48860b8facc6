"""Rules on how often a lecturer or a group comes to campus."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from portal.engine.diary import Diary
from portal.engine.forms import Aspect, Forms, Price, Tally, beyond
from portal.engine.rules.rule import Breach, Listing, Recommended, SettableRule
from portal.messages import Day, say, series


class CampusDays(SettableRule):
    name = "campus_days"
    title = say("Lecturers come on few days")
    example = say("Two duties on Tuesday, rather than one on Tuesday and one on Friday.")
    listing = Listing("lecturers", important=60, nice=4)
    may_be_hard = False
    recommended = Recommended(timetable=4, exams=12)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for (who, day), duties in diary.agendas("lecturer").items():
            message = say("{who} comes on {day}.", who=diary.index.label("lecturer", who), day=Day(day))
            yield Breach(1, message, tuple(duty.id for duty in duties), (who,))

    def state(self, forms: Forms, price: Price) -> None:
        for number in range(len(forms.index.lecturers)):
            forms.tallies.append(Tally(price, "attending", (number,), Aspect.DAY, beyond(0), distinct=True))


class MaxDays(SettableRule):
    name = "max_days"
    title = say("Lecturers' limits on days")
    example = say("A lecturer who may come on three days is not called in on a fourth.")
    listing = Listing("lecturers", important=150, nice=15)
    recommended = Recommended(timetable=150, exams=150)
    is_beyond_mending = True

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for who, days in Counter(who for who, _ in diary.agendas("lecturer")).items():
            lecturer = diary.index.lecturers.get(who)
            if lecturer and lecturer.max_days is not None and days > lecturer.max_days:
                message = say(
                    "{who} comes on too many days: {count}, where the limit is {limit}.",
                    who=diary.index.label("lecturer", who),
                    count=days,
                    limit=lecturer.max_days,
                )
                yield Breach(days - lecturer.max_days, message, people=(who,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, lecturer in enumerate(forms.index.problem.lecturers):
            if lecturer.max_days is not None:
                curve = beyond(lecturer.max_days)
                forms.tallies.append(Tally(price, "attending", (number,), Aspect.DAY, curve, distinct=True))


class GroupDays(SettableRule):
    name = "group_days"
    title = say("Students come on few days")
    example = say("Group 1A has its classes on four days, and the fifth day free.")
    listing = Listing("students", important=60, nice=10, only_for="timetable")
    party = "group"
    may_be_hard = False

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        days_of = defaultdict(list)
        for who, day in diary.agendas("group"):
            days_of[who].append(Day(day))
        for who, days in days_of.items():
            yield Breach(len(days), say("{who} comes on {day}.", who=who, day=series(days)), people=(who,))

    def state(self, forms: Forms, price: Price) -> None:
        activities = forms.index.problem.activities
        for group in forms.index.groups:
            own = tuple(number for number, activity in enumerate(activities) if group in activity.groups)
            forms.tallies.append(Tally(price, "activities", own, Aspect.DAY, beyond(0), distinct=True))


RULES = (CampusDays(), MaxDays(), GroupDays())
