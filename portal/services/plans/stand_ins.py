"""Stand-ins: other plans' and programmes' published classes, as pinned activities of a problem.

Closing their times would be simpler. But only an activity shares its slot with one of the other weeks, and
counts toward a lecturer's limits, rests and days on campus.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

from portal.engine.check import check, judge
from portal.engine.diary import span_of
from portal.engine.index import Index
from portal.engine.problem import Activity, Availability, Length, Party, Pin, Placement, Problem, Room, Slot
from portal.engine.rulebook import Rulebook
from portal.engine.schedule import Progress, Schedule, Unplaced, Verdict, Violation
from portal.messages import Message

_ELSEWHERE = "\N{HORIZONTAL ELLIPSIS}"  # the programme of a stand-in, and of the rooms that only they use


@dataclass(frozen=True)
class Neighbour:
    """A meeting published elsewhere, with those of its people and its room that the problem knows."""

    activity: Activity
    at: Placement

    @property
    def people(self) -> list[tuple[Party, str]]:
        lecturers: list[tuple[Party, str]] = [("lecturer", who) for who in self.activity.lecturers]
        return [*lecturers, *(("group", who) for who in self.activity.groups)]

    def blocks(self) -> Iterator[Availability]:
        booked: list[tuple[Party, str]] = [*self.people, ("room", self.at.room)]
        for party, who in booked:
            if who and self.at.start < self.at.end:
                yield Availability(party, who, None, (self.at.day,), self.at.start, self.at.end, firm=True)


@dataclass(frozen=True)
class SurroundedProblem:
    """A problem that holds stand-ins, and the way back to what is the plan's own."""

    problem: Problem
    fixed: tuple[Placement, ...] = ()

    def whole(self, own: Iterable[Placement]) -> tuple[Placement, ...]:
        """Adds the stand-ins' placements to the plan's own."""
        return (*own, *self.fixed)

    @cached_property
    def own_activities(self) -> dict[str, Activity]:
        foreign = {each.id for each in self.fixed}
        return {each.id: each for each in self.problem.activities if each.id not in foreign}

    def own_placements(self, placements: Iterable[Placement]) -> tuple[Placement, ...]:
        """Drops the stand-ins, and whatever is no longer the plan's to place."""
        return tuple(each for each in placements if each.id in self.own_activities)

    @cached_property
    def rulebook(self) -> Rulebook:
        return Rulebook(Index(self.problem))

    def judge(self, own: Iterable[Placement]) -> Verdict:
        return self._own_verdict(judge(self.rulebook, self.whole(own)))

    def as_schedule(self, own: tuple[Placement, ...], reason: Message) -> Schedule:
        """Judges placements that no search ended with, faults and all. `reason` explains what they lack."""
        verdict, placed = self.judge(own), Counter(each.id for each in own)
        # One whose time no longer exists is missing too, but it is shown where it was, with that fault.
        short = (code for code in verdict.missing if placed[code] < len(self.own_activities[code].meetings))
        unplaced = tuple(Unplaced(code, reason) for code in short)
        return Schedule("feasible", "stopped", None, 0, own, unplaced, replace(verdict, placed=len(own)))

    def own(self, schedule: Schedule) -> Schedule:
        """Takes the stand-ins and their cost out of a schedule."""
        verdict = self._own_verdict(schedule.verdict)
        theirs = schedule.cost - verdict.cost
        return replace(
            schedule,
            placements=self.own_placements(schedule.placements),
            verdict=verdict,
            bound=None if schedule.bound is None else max(0, schedule.bound - theirs),
        )

    def own_progress(self, progress: Progress) -> Progress:
        if not (theirs := len(self.fixed)):
            return progress
        placed = max(0, progress.placed - theirs)
        return replace(progress, placed=placed, total=progress.total - theirs, cost=None)

    def _own_verdict(self, verdict: Verdict) -> Verdict:
        foreign = {each.id for each in self.fixed}
        own = (v for v in verdict.violations if not (v.activities and foreign.issuperset(v.activities)))
        return replace(
            verdict,
            violations=tuple(own),
            placed=verdict.placed - len(foreign),
            total=verdict.total - len(foreign),
        )


def add_stand_ins(problem: Problem, neighbours: Sequence[Neighbour]) -> SurroundedProblem:
    """Adds the neighbours as stand-ins. One that this problem's rules do not allow only closes its time."""
    if not neighbours:
        return SurroundedProblem(problem)
    standing = {each.activity.id: each for each in neighbours if _list_covered_slots(problem, each.at)}
    while True:
        closing = [each for each in neighbours if each.activity.id not in standing]
        surrounded = _surround(problem, list(standing.values()), closing)
        faults = check(surrounded.problem, surrounded.fixed).faults if standing else ()
        if not (culprits := {name for fault in faults for name in _find_culprit(fault, standing)}):
            return surrounded
        standing = {name: each for name, each in standing.items() if name not in culprits}


def _find_culprit(fault: Violation, standing: dict[str, Neighbour]) -> list[str]:
    by_people = (name for name, each in standing.items() if set(fault.people) & set(each.activity.lecturers))
    return [name for name in fault.activities or by_people if name in standing][-1:]


def _surround(problem: Problem, standing: list[Neighbour], closing: list[Neighbour]) -> SurroundedProblem:
    rows = [*problem.availability, *(row for each in closing for row in each.blocks())]
    rows += _close_full_days(problem, standing, closing)
    index = Index(replace(problem, availability=tuple(rows) if standing else ()))  # only stand-ins ask it
    spare: dict[str, set[Slot]] = defaultdict(set)
    taken: dict[tuple[Party, str], set[Slot]] = defaultdict(set)
    activities, fixed = list(problem.activities), []
    for each in standing:
        slots = _list_covered_slots(problem, each.at)
        at = replace(each.at, start=slots[0].start, end=slots[-1].end)
        rows += replace(each, at=replace(each.at, start=at.end)).blocks()  # what runs on after a break
        span = span_of(index, at)
        if problem.rooms and not (at.room and span and index.is_free("room", at.room, span)):
            rows += Neighbour(Activity(at.id), at).blocks()
            names = (f"{_ELSEWHERE}{number}" for number in count(1))
            at = replace(at, room=next(name for name in names if spare[name].isdisjoint(slots)))
            spare[at.room].update(slots)
        for person in each.people:
            taken[person].update(slots)
        fixed.append(at)
        rooms = (at.room,) if at.room else ()
        activities.append(
            replace(each.activity, meetings=(Length(len(slots)),), programme=_ELSEWHERE, rooms=rooms)
        )
    known = {each.id for each in activities}
    whole = replace(
        problem,
        activities=tuple(each if each.after in known else replace(each, after="") for each in activities),
        rooms=_open_rooms(problem, spare) if fixed else problem.rooms,
        pins=(*problem.pins, *(Pin(at.id, at.day, at.start, at.room) for at in fixed)),
        availability=tuple(part for row in rows for part in _admit_stand_ins(row, taken, problem)),
    )
    return SurroundedProblem(whole, tuple(fixed))


def _open_rooms(problem: Problem, spare: Iterable[str]) -> tuple[Room, ...]:
    """Opens every room of the problem to the stand-ins, and adds made-up ones that nothing else may use."""
    opened = (
        replace(r, programmes=(*r.programmes, _ELSEWHERE)) if r.programmes else r for r in problem.rooms
    )
    return (*opened, *(Room(name, programmes=(_ELSEWHERE,)) for name in spare))


def _list_covered_slots(problem: Problem, at: Placement) -> list[Slot]:
    """Lists the slots that a placement overlaps, up to the first break. Its plan may have other periods."""
    run: list[Slot] = []
    for slot in problem.slots:
        overlaps = slot.day == at.day and slot.start < at.end and at.start < slot.end
        if overlaps and (not run or run[-1].end == slot.start):
            run.append(slot)
    return run


def _close_full_days(
    problem: Problem, standing: list[Neighbour], closing: list[Neighbour]
) -> Iterator[Availability]:
    """Closes a lecturer's days that are full with classes that have no stand-in, and so go uncounted."""
    duties = Counter((who, each.at.day) for each in standing + closing for who in each.activity.lecturers)
    limits = {each.id: each.max_per_day for each in problem.lecturers}
    for who, day in dict.fromkeys((who, each.at.day) for each in closing for who in each.activity.lecturers):
        if (limit := limits.get(who)) is not None and duties[who, day] >= limit:
            yield Availability("lecturer", who, None, (day,), firm=True)


def _admit_stand_ins(
    row: Availability, taken: dict[tuple[Party, str], set[Slot]], problem: Problem
) -> Iterator[Availability]:
    """Narrows a "cannot" row to the person's own classes wherever they have a stand-in.

    People mark as "cannot" the hours that they teach elsewhere, which would shut the stand-in out.
    """
    theirs = taken.get((row.party, row.who))
    if row.level is not None or not theirs:
        yield row
        return
    own = [a.id for a in problem.activities if row.who in (a.groups if row.party == "group" else a.lecturers)]
    for slot in problem.slots:
        if (not row.days or slot.day in row.days) and row.start < slot.end and slot.start < row.end:
            part = replace(row, days=(slot.day,), start=slot.start, end=slot.end)
            yield from (replace(part, party="activity", who=a) for a in own) if slot in theirs else [part]
