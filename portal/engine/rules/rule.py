"""What every rule is made of."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Literal, NamedTuple

from portal.engine.diary import Diary
from portal.engine.forms import Forms, Price
from portal.engine.problem import Kind, Problem, RuleSetting
from portal.messages import Message

Topic = Literal["lecturers", "students", "panels", "rooms_and_times"]


class Breach(NamedTuple):
    units: int
    message: Message
    activities: tuple[str, ...] = ()
    people: tuple[str, ...] = ()


class Rule(ABC):
    """A rule is written twice: counted in a finished schedule, and stated for the search.

    The count is the authority: every result is judged by it before it is returned.
    """

    name: str
    title: Message
    party: Literal["lecturer", "group"] = "lecturer"  # who the `people` of its breaches are
    reads_rooms = False  # whether its count can depend on which room a meeting has
    # No further meeting, longer meeting or choice of examiners mends a breach, so pins are refused at once.
    is_beyond_mending = False

    @abstractmethod
    def breaches(self, diary: Diary) -> Iterator[Breach]: ...

    @abstractmethod
    def state(self, forms: Forms, price: Price) -> None: ...


class Recommended(NamedTuple):
    """The reasons for these weights are in docs/reference/rules.md."""

    timetable: RuleSetting = "off"
    exams: RuleSetting = "off"

    def of(self, kind: Kind) -> RuleSetting:
        return self.exams if kind == "exams" else self.timetable


class Listing(NamedTuple):
    """Where the portal lists a rule, and what "important" and "nice to have" weigh there.

    The weights differ from rule to rule because their units do: a room in use is counted once, a late
    period for every class.
    """

    topic: Topic
    important: int
    nice: int
    only_for: Kind | None = None


class SettableRule(Rule):
    """One that a case may set to hard, off or a weight."""

    example: Message  # in the office's words
    listing: Listing
    may_be_hard = True
    default: RuleSetting = "off"  # under the preset `none`
    recommended = Recommended()

    def recommended_for(self, problem: Problem) -> RuleSetting:
        return self.recommended.of(problem.kind)
