"""Rules on who examines, and who is examined first."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from portal.engine.diary import Diary
from portal.engine.forms import Aspect, Forms, PanelNeed, Price, Tally
from portal.engine.problem import Activity, Lecturer, Problem, RuleSetting
from portal.engine.rules.rule import Breach, Listing, Recommended, SettableRule
from portal.messages import say


def is_outside_field(activity: Activity, lecturer: Lecturer) -> bool:
    return bool(activity.fields) and set(activity.fields).isdisjoint(lecturer.expertise)


class Expertise(SettableRule):
    name = "expertise"
    title = say("Examiners know the field")
    example = say("A thesis on statistics gets examiners whose field is statistics.")
    listing = Listing("panels", important=120, nice=20, only_for="exams")
    recommended = Recommended(exams=120)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for duty in diary.duties:
            for who in duty.placement.examiners:
                lecturer = diary.index.lecturers.get(who)
                if (
                    lecturer
                    and who not in duty.activity.examiners
                    and is_outside_field(duty.activity, lecturer)
                ):
                    message = say(
                        "{who} examines {activity} outside their field.",
                        who=diary.index.label("lecturer", who),
                        activity=diary.name(duty),
                    )
                    yield Breach(1, message, (duty.id,), (who,))

    def state(self, forms: Forms, price: Price) -> None:
        problem = forms.index.problem
        for number, activity in enumerate(problem.activities):
            if activity.open_seats:
                forms.seats.charge(
                    price, number, [is_outside_field(activity, who) for who in problem.lecturers]
                )


def added_load(served: int, seats: int) -> int:
    return (served + seats) ** 2 - served**2


class Fairness(SettableRule):
    name = "fairness"
    title = say("Examiners share the load evenly")
    example = say("Two lecturers sit on five panels each, rather than on nine and one.")
    listing = Listing("panels", important=60, nice=10, only_for="exams")
    may_be_hard = False
    recommended = Recommended(exams=10)

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for who, seats in Counter(who for duty in diary.duties for who in duty.placement.examiners).items():
            served = diary.index.lecturers[who].served if who in diary.index.lecturers else 0
            message = say(
                "Seats of {who}: {seats} now, {served} earlier this semester.",
                who=diary.index.label("lecturer", who),
                seats=seats,
                served=served,
            )
            yield Breach(added_load(served, seats), message, people=(who,))

    def state(self, forms: Forms, price: Price) -> None:
        for number, lecturer in enumerate(forms.index.problem.lecturers):
            curve = partial(added_load, lecturer.served)
            forms.tallies.append(Tally(price, "examining", (number,), Aspect.NOTHING, curve))


class Chair(SettableRule):
    name = "chair"
    title = say("Every panel has an examiner who may chair")
    example = say("One of the three examiners is someone who may chair.")
    listing = Listing("panels", important=400, nice=40, only_for="exams")
    recommended = Recommended(exams=400)

    def recommended_for(self, problem: Problem) -> RuleSetting:
        # A faculty that marks nobody as a chair does not make the distinction.
        return super().recommended_for(problem) if any(who.chair for who in problem.lecturers) else "off"

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        lecturers = diary.index.lecturers
        for duty in diary.duties:
            panel = [lecturers[who] for who in duty.placement.examiners if who in lecturers]
            if panel and not any(lecturer.chair for lecturer in panel):
                message = say("No examiner of {activity} may chair.", activity=diary.name(duty))
                yield Breach(1, message, (duty.id,), duty.placement.examiners)

    def state(self, forms: Forms, price: Price) -> None:
        index = forms.index
        unchaired = frozenset(
            number
            for number, activity in enumerate(index.problem.activities)
            if activity.seats and not any(index.lecturers[who].chair for who in activity.examiners)
        )
        chairs = frozenset(
            number for number, lecturer in enumerate(index.problem.lecturers) if lecturer.chair
        )
        forms.panel_needs.append(PanelNeed(price, unchaired, chairs))


class Seniority(SettableRule):
    """Its recommended weight depends on the problem: see `Rulebook`."""

    name = "seniority"
    title = say("Those who have studied longest go first")
    example = say("If not all fit, a student in semester 14 goes before one in semester 8.")
    listing = Listing("students", important=1_000_000, nice=20, only_for="exams")
    party = "group"
    may_be_hard = False

    def breaches(self, diary: Diary) -> Iterator[Breach]:
        for activity in diary.index.problem.activities:
            if activity.seniority and activity.id not in diary.meetings:
                message = say(
                    "{activity} is left out in semester {semester}.",
                    activity=diary.index.label("activity", activity.id),
                    semester=activity.seniority,
                )
                yield Breach(activity.seniority, message, (activity.id,), activity.groups)

    def state(self, forms: Forms, price: Price) -> None:
        for number, activity in enumerate(forms.index.problem.activities):
            if activity.seniority:
                forms.left_out[number] = Price(price.tier, price.weight * activity.seniority)


RULES = (Expertise(), Fairness(), Chair(), Seniority())
