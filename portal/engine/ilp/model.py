"""The ILP: a binary for each start of a meeting, each pool of rooms there, and each seat.

Pooled, it is small, and exact unless a cost depends on which room of a pool is taken, or odd and even
weeks share a pool. Then it is a relaxation: its bound holds, but its solution may cost more than it says.
"""

from collections import Counter, defaultdict
from collections.abc import Callable

import pulp

from portal.engine.choices import Booking, Choices
from portal.engine.forms import DayCost, Precedence, Price, Spot, Tier
from portal.engine.ilp.cliques import clashing_sets
from portal.engine.ilp.days import charge_days
from portal.engine.ilp.program import Program, Term, Variable, at_once, total
from portal.engine.ilp.rooms import RoomPools
from portal.engine.ilp.seats import Seats, likeness
from portal.engine.ilp.tallies import charge_tally
from portal.engine.index import Span
from portal.engine.problem import Length


def count_binaries(choices: Choices, pooled: bool) -> int:
    """About how many a model would have, known before it is built."""
    rooms, binaries = RoomPools(choices, pooled), 0
    seat_pools: dict[object, int] = {}
    for (activity, _), spans in choices.spans.items():
        binaries += len(spans) * max(1, len(rooms.suitable(activity)))
        if examiners := int(choices.examiners[activity].sum()):
            alike = likeness(choices, activity, pooled)
            seat_pools |= {(alike, span): examiners for span in spans}
    return binaries + sum(seat_pools.values())


class Model:
    def __init__(self, choices: Choices, pooled: bool, costed: bool = True) -> None:
        """Unless `costed`, it leaves out the bulk of the tier COST, and serves only the tiers above."""
        self.choices, self.forms, self.index = choices, choices.forms, choices.index
        self.activities = self.index.problem.activities
        self.program = Program()
        self.rooms = RoomPools(choices, pooled)
        self.seats = Seats(self.program, choices, pooled)
        self.starts: list[list[Term]] = [[] for _ in self.activities]
        self.musts: list[tuple[Spot, Variable]] = []  # hard spots, held by their variable's lower bound

        self._add_starts()
        for spot in self.forms.spots:
            self._add_spot(spot)
        for number, starts in enumerate(self.starts):
            self.seats.fill(number, starts)
        self.seats.constrain()
        self.rooms.limit(self.program, [start for starts in self.starts for start in starts])
        self._gather_people()
        self._keep_apart()
        for precedence in self.forms.precedences:
            self._order(precedence)
        self._charge_tallies_and_days(costed)
        for tier, units in self.forms.unavoidable.items():
            if units:
                self.program.charge(Price(tier), units)

    def _charge_tallies_and_days(self, costed: bool) -> None:
        members = {"activities": self.starts, "attending": self.attending, "examining": self.examining}
        for tally in self.forms.tallies:
            if costed or tally.price.tier is not Tier.COST:
                terms = [term for member in tally.members for term in members[tally.of][member]]
                charge_tally(self.program, self.forms, tally, terms, self.rooms)
        for cost in self.forms.day_costs:
            if costed or cost.price.tier is not Tier.COST:
                charge_days(self.program, self.index, cost, self._duties_of(cost))

    def _duties_of(self, cost: DayCost) -> list[Term]:
        if cost.party == "group":
            return self.learning[cost.who]
        return self.attending[self.index.lecturer_number[cost.who]]

    def _add_starts(self) -> None:
        """Meetings of one activity and length share their binaries, so that they have no order to permute."""
        for number, activity in enumerate(self.activities):
            for length, wanted in Counter(activity.meetings).items():
                spans = self.choices.spans[number, length]
                starts = [self._start(number, length, span, cost) for span, cost in spans.items()]
                self.starts[number] += starts
                left_out = self.program.equal_to(wanted - total(starts))
                self.program.add_cost(Tier.UNPLACED, left_out)
                if price := self.forms.left_out.get(number):
                    self.program.add_cost(price.tier, left_out, price.weight)

    def _start(self, activity: int, length: Length, span: Span, cost: int) -> Term:
        program, chosen = self.program, self.program.binary()
        program.add_cost(Tier.COST, chosen, cost)
        pools = self.rooms.open_to(activity, span)
        rooms = {pool: chosen if len(pools) == 1 else program.binary() for pool in pools}
        if len(rooms) > 1:
            program.require(pulp.lpSum(rooms.values()) == chosen)
        for pool, there in rooms.items():
            program.add_cost(Tier.COST, there, self.rooms.cost(activity, span, pool))
        return Term(span, self.activities[activity].weeks, chosen, activity, length, rooms)

    def _add_spot(self, spot: Spot) -> None:
        pool = None if spot.room is None else self.rooms.pool_of[spot.room]
        ways = []
        for start in self.starts[spot.activity]:
            there = start.chosen if pool is None else start.rooms.get(pool)
            if start.span.first != spot.first or there is None:
                continue
            if not spot.chosen:
                ways.append(there)
            elif (taken := self.seats.offer_panel(start, spot.chosen, pool)) is not None:
                self.program.require(taken <= there)
                ways.append(taken)
        if spot.price.hard:
            held = self.program.amount(high=1, low=1)
            self.program.require(held <= pulp.lpSum(ways))
            self.musts.append((spot, held))
        else:
            self.program.add_cost(spot.price.tier, 1 - pulp.lpSum(ways), spot.price.weight)

    def _gather_people(self) -> None:
        numbers = self.index.lecturer_number
        self.examining = [list(self.seats.terms[number]) for number in numbers.values()]
        self.attending = [list(terms) for terms in self.examining]
        self.learning: dict[str, list[Term]] = defaultdict(list)
        for activity, starts in zip(self.activities, self.starts, strict=True):
            for who in activity.fixed_staff:
                self.attending[numbers[who]] += starts
            for who in activity.examiners:
                self.examining[numbers[who]] += starts
            for group in activity.groups:
                self.learning[group] += starts

    def _keep_apart(self) -> None:
        unattended = [
            s for a, s in zip(self.activities, self.starts, strict=True) if not a.fixed_staff + a.groups
        ]
        for terms in (*self.attending, *unattended):
            for together in at_once(terms):
                if len(together) > 1:
                    self.program.require(total(together) <= 1)
        for terms in self.learning.values():
            for together in at_once(terms):
                if len(together) > 1:
                    self.program.require(self._courses_among(together) <= 1)

    def keep_cliques_apart(self) -> None:
        for clique in clashing_sets(self.index.problem):
            for together in at_once([start for number in clique for start in self.starts[number]]):
                self.program.require(total(together) <= 1)

    def _courses_among(self, together: list[Term]) -> Variable:
        """How many of a group's meetings are on at once, those sections that may overlap counting as one."""
        if not self.index.problem.sections_overlap:
            return total(together)
        courses: dict[str | int | None, dict[int | None, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for term in together:
            assert term.activity is not None
            courses[self.activities[term.activity].course or term.activity][term.activity].append(term)
        loads = [[total(terms) for terms in sections.values()] for sections in courses.values()]
        return pulp.lpSum(each[0] if len(each) == 1 else self.program.at_least(each) for each in loads)

    def _order(self, precedence: Precedence) -> None:
        earlier, later = self.starts[precedence.earlier], self.starts[precedence.later]
        if not earlier:
            return
        single = len(self.activities[precedence.earlier].meetings) == 1
        begun = total(earlier) if single else self.program.at_least(term.chosen for term in earlier)
        floors = []
        for slot in sorted({term.span.first for term in later}):
            reach = 0 if len(self.activities[precedence.later].meetings) == 1 else slot
            by_now = total(term for term in later if reach <= term.span.first <= slot)
            floors.append(by_now + begun - total(term for term in earlier if term.span.first < slot) - 1)
        self.program.charge(precedence.price, *floors)

    def values_for(self, bookings: list[Booking]) -> dict[Variable, int]:
        """The binaries that stand for a schedule. HiGHS works out the other variables."""
        starts = {(s.activity, s.length, s.span.first): s for each in self.starts for s in each}
        values = {v: 0 for start in starts.values() for v in (start.chosen, *start.rooms.values())}
        panels, pools = {}, {}
        for booking in bookings:
            start = starts[booking.activity, booking.length, booking.first]
            values[start.chosen], panels[start] = 1, booking.chosen
            if booking.room is not None:
                pools[start] = self.rooms.pool_of[booking.room]
                values[start.rooms[pools[start]]] = 1
        return values | self.seats.values_for(panels, pools)

    def bookings(self, is_set: Callable[[Variable], bool]) -> list[Booking]:
        taken = [start for starts in self.starts for start in starts if is_set(start.chosen)]
        panels = dict(self.seats.panels(is_set))
        rooms: dict[Term, int | None] = dict.fromkeys(taken)
        if self.index.rooms:
            pools = [(start, pool) for start in taken for pool, there in start.rooms.items() if is_set(there)]
            rooms = dict(self.rooms.name(pools))
        return [
            Booking(start.activity, start.length, start.span.first, room, panels.get(start, ()))
            for start, room in rooms.items()
            if start.activity is not None and start.length is not None
        ]
