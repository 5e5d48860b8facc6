"""What, in the finished schedule, stands in the way at each time that a meeting could take."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from portal.engine.choices import Choices
from portal.engine.diary import Diary, Duty, place, related_duties
from portal.engine.explain.alone import some_of
from portal.engine.problem import Length, Party
from portal.engine.rulebook import Rulebook
from portal.engine.rules.essentials import collide
from portal.messages import Message, say, series

MOST_TRIALS = 3


class Obstacle(NamedTuple):
    party: Party | None  # None: too few examiners
    who: str = ""  # blank: every room that suits


class Obstacles:
    def __init__(self, rulebook: Rulebook, choices: Choices, diary: Diary) -> None:
        self.rulebook, self.choices, self.diary, self.index = rulebook, choices, diary, diary.index

    def against(self, number: int, length: Length) -> list[Message]:
        activity, spans = self.index.problem.activities[number], self.choices.spans[number, length]
        eligible = self.choices.examiners_for(number)
        blocked: list[list[Obstacle]] = []
        openings: list[Duty] = []
        for span in spans:
            duty = Duty(activity, place(self.index, activity, length, span.first), span)
            parties: tuple[Party, ...] = (
                ("lecturer", "group") if activity.fixed_staff + activity.groups else ("activity",)
            )
            found = [
                Obstacle(p, who) for p in parties for who in duty.holders(p) if self._is_busy(p, who, duty)
            ]
            room, panel = self._free_room(number, duty), self._free_panel(eligible, duty)
            found += [Obstacle("room")] * (room is None) + [Obstacle(None)] * (panel is None)
            if found:
                blocked.append(found)
            else:
                placement = replace(
                    duty.placement, room=room or "", examiners=activity.examiners + (panel or ())
                )
                openings.append(Duty(activity, placement, span))

        broken = [self._must_broken_by(duty) for duty in openings[:MOST_TRIALS]]
        if None in broken:
            return [say("There is still a place for it, on {when}.", when=openings[broken.index(None)].when)]
        sentences = [self._summary(number, blocked, len(spans))] if blocked else []
        if broken and broken[0]:
            sentences.append(
                say(
                    "Where all are free, as on {when}, it would break a must: {fault}",
                    when=openings[0].when,
                    fault=broken[0],
                )
            )
        return sentences

    def _is_busy(self, party: Party, who: str, duty: Duty) -> bool:
        others = self.diary.agendas(party).get((who, duty.day), ())
        return any(collide(self.index, party, duty, other) for other in others)

    def _free_room(self, number: int, duty: Duty) -> str | None:
        familiar = [other.placement.room for other in self.diary.meetings.get(duty.id, ())]
        for room in familiar + self.choices.rooms_for(number):
            if self.index.is_free("room", room, duty.span) and not self._is_busy("room", room, duty):
                return room
        return None if self.index.rooms else ""

    def _free_panel(self, eligible: list[str], duty: Duty) -> tuple[str, ...] | None:
        panel: list[str] = []
        for who in sorted(eligible, key=lambda who: not self.index.lecturers[who].chair):
            if len(panel) < duty.activity.open_seats and self._can_sit(who, duty):
                panel.append(who)
        return tuple(panel) if len(panel) == duty.activity.open_seats else None

    def _can_sit(self, who: str, duty: Duty) -> bool:
        limit, span = self.index.lecturers[who].max_per_day, duty.span
        return (
            bool(
                self.choices.lecturer_free[self.index.lecturer_number[who], span.first : span.last + 1].all()
            )
            and not self._is_busy("lecturer", who, duty)
            and (limit is None or len(self.diary.agendas("lecturer").get((who, duty.day), ())) < limit)
        )

    def _must_broken_by(self, trial: Duty) -> Message | None:
        """Counts only the duties that share something with the trial, with it and without."""
        related = related_duties(self.diary.duties, trial.activity, set(trial.holders("lecturer")))
        near = [duty.placement for duty in related]
        before, after = Diary(self.index, near), Diary(self.index, [*near, trial.placement])
        for rule, price in self.rulebook.prices.items():
            if price.hard and rule.name not in ("pin", "moves"):  # Adding a meeting breaks neither.
                known = list(rule.breaches(before))
                for breach in rule.breaches(after):
                    if breach not in known:
                        return say("{message} ({rule})", message=breach.message, rule=rule.title)
        return None

    def _summary(self, number: int, blocked: list[list[Obstacle]], times: int) -> Message:
        """Names few obstacles that between them block all the blocked times."""
        counts = Counter(obstacle for found in blocked for obstacle in found)
        named = []
        while blocked:
            [(obstacle, _)] = Counter(obstacle for found in blocked for obstacle in found).most_common(1)
            named.append(
                say(
                    "{obstacle} at {count}", obstacle=self._describe(number, obstacle), count=counts[obstacle]
                )
            )
            blocked = [found for found in blocked if obstacle not in found]
        return say(
            "Of the times that suit everyone in it ({count} in all), {obstacles}.",
            count=times,
            obstacles=series(named, "; "),
        )

    def _describe(self, number: int, obstacle: Obstacle) -> Message:
        if obstacle.party is None:
            names = [self.index.label("lecturer", who) for who in self.choices.examiners_for(number)]
            return say("too few of its possible examiners ({who}) are free", who=some_of(names))
        if obstacle.party == "room":
            rooms = some_of(self.choices.rooms_for(number))
            return say("every room that suits it ({rooms}) is taken", rooms=rooms)
        return say("{who} is busy", who=self.index.label(obstacle.party, obstacle.who))
