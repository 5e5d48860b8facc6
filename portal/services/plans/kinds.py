"""The interface for a kind of plan: everything in which an exam round differs from a semester.

The core calls `kind_of(plan)` and never asks which kind it got. `exams/kind.py` and `teaching/kind.py`
implement the interface, and `services/plan_kinds.py` registers them.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar, Generic, TypeVar

from portal.engine.explain.fix_kinds import AddDay, AddSlot
from portal.engine.problem import Kind, Problem, Slot
from portal.engine.schedule import Verdict
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.faculty import Lecturer, Room, Student
from portal.models.plans import Plan, PlanPart
from portal.models.versions import LeftOut, Placement, Version
from portal.services.common.dates import Hours
from portal.services.common.faculty import today
from portal.services.plans.placements import BookedParty, Booking, EngineName
from portal.services.plans.stand_ins import SurroundedProblem
from portal.tables.rows import LecturerRow, Subject, Tables

P = TypeVar("P", bound=Plan)
Trouble = tuple[Message, Message | None]  # what cannot work, and whom it touches
Narrowing = Callable[[EngineName, BookedParty, Booking], list[EngineName]]

_KINDS: dict[Kind, "PlanKind[Any]"] = {}


@dataclass(frozen=True)
class Review:
    """What the office should know before it generates or publishes. Each kind adds fields of its own."""

    forecast: list[Trouble]
    waiting: list[Activity]  # added since the version was made
    obstacles: list[Message]  # each of them stops publishing
    caution: Message | None  # the office is asked, and may publish anyway

    @property
    def is_outdated(self) -> bool:
        return bool(self.waiting or self.obstacles)


class PlanKind(ABC, Generic[P]):
    """One kind of plan. A method that is not abstract does nothing special unless a kind overrides it."""

    name: ClassVar[Kind]  # its value of `Plan.kind`
    package: ClassVar[str]  # its folder under `services/`, `web/` and `web/templates/`
    repeats_weekly: ClassVar[bool]  # its days are weekdays, not dates
    avoids_chosen_sections: ClassVar[bool]  # a section that a student added stands in its way
    presets: ClassVar[tuple[str, ...]] = ("recommended",)  # keys of `rules.PRESETS`

    # Its names in the clean tables.
    activity_table: ClassVar[str]
    activity_subject: ClassVar[Subject]
    student_subject: ClassVar[Subject]

    # Its words.
    title: ClassVar[Message]
    activities_heading: ClassVar[Message]
    nothing_to_schedule: ClassVar[Message]
    activity_taken_out: ClassVar[Message]

    # Tables: what the plan holds.

    @abstractmethod
    def list_slots(self, plan: P, also_days: Iterable[str] = ()) -> dict[str, list[Hours]]:
        """Lists each day's periods or sessions. `also_days` are listed even if the plan has lost them."""

    @abstractmethod
    def add_own_tables(self, plan: P, tables: Tables) -> Tables:
        """Adds its slots and activities to the tables that every plan has."""

    @abstractmethod
    def follows_faculty(self, plan: P) -> bool:
        """Whether it has the faculty's lecturers and rooms of today, rather than those of an import."""

    @abstractmethod
    def read_lecturers(self, plan: P) -> dict[Lecturer, LecturerRow]:
        """Reads who takes part, with the terms that hold in this plan."""

    def list_required_rooms(self, plan: P) -> Sequence[Room]:
        """Lists the rooms that stay in the plan even if they are archived or unticked."""
        return ()

    @abstractmethod
    def add_time(self, plan: P, fix: AddSlot | AddDay) -> None:
        """Gives the plan the slot or the day that a fix proposes."""

    def change_dates(self, plan: P, first: date, last: date) -> None:
        """Sets its first and last day, where the office may choose them."""

    def set_section_overlap(self, plan: P, allowed: bool) -> None:
        """Says whether a group's sections of one course may meet at once, where it has sections."""

    # Blocked times: what the calendar and other plans take from it.

    @abstractmethod
    def list_days_among(self, plan: P, dates: frozenset[date]) -> tuple[str, ...]:
        """Lists the plan's days, as its problem names them, that fall on any of these dates."""

    def find_closed_days(self, first: date, last: date) -> dict[date, str]:
        """Finds the dates on which nothing may be placed, each with its name."""
        return {}

    def find_skipped_days(self, first: date, last: date) -> dict[date, str]:
        """Finds the dates on which what is placed does not take place, each with its name."""
        return {}

    def list_past_slots(self, plan: P) -> list[Slot]:
        """Lists the slots that have begun, into which nothing can move."""
        return []

    def list_held(self, plan: P) -> list[Placement]:
        """Lists the published placements that have taken place. Every new draft keeps them as they are."""
        return []

    def read_clock(self, plan: P) -> object:
        """Reads as much of the clock as its problem depends on, so that the cache knows when to forget."""
        return today()

    def narrow_blocks(self, plan: P) -> Narrowing:
        """Returns a function that says to whom a booking closes its time: the person, or some activities."""
        return lambda name, party, booking: [name]

    # Generating: from its tables to a draft.

    def gather_activities(self, user: User, plan: P) -> None:
        """Takes in what has been waiting for a plan, before a Generate."""

    def list_carried(self, plan: P) -> list[Activity]:
        """Lists the activities that left the plan for want of a place, and could still come back."""
        return []

    def take_back_carried(self, user: User, plan: P) -> None:
        """Brings those activities back into the plan."""

    def refresh_activities(self, plan: P) -> None:
        """Brings its activities in step with the records that they were copied from."""

    @abstractmethod
    def adapt_problem(self, plan: P, tables: Tables, problem: Problem) -> Problem:
        """Adds to the problem of its tables what only the portal knows."""

    @abstractmethod
    def surround(self, part: PlanPart, problem: Problem, *, avoid_exams: bool) -> SurroundedProblem:
        """Puts what other plans have published around the plan's own problem."""

    def appoint_chairs(
        self, plan: P, placements: Iterable[Placement], earlier: Mapping[str, Lecturer | None]
    ) -> None:
        """Gives each placement that needs one a chair. `earlier` has the chairs to keep, by activity code."""

    def count_missing(self, verdict: Verdict, left_out: Sequence[LeftOut]) -> int:
        """Counts the meetings that a new draft has no place for."""
        return verdict.total - verdict.placed

    @abstractmethod
    def summarize(self, version: Version) -> Message:
        """Says in one sentence how much the version places."""

    # Publishing and archiving.

    @abstractmethod
    def review(self, part: PlanPart, version: Version | None) -> Review:
        """Gathers what the plan's page warns of."""

    @abstractmethod
    def find_obstacles(self, version: Version, *, avoid_exams: bool) -> list[Message]:
        """Runs the checks before publishing. Each message that it returns stops the publication."""

    def announce_first(self, plan: P, person: Lecturer | Student, placement: Placement) -> Message:
        """Words the notice that a person gets of the plan's first version."""
        return say("“{plan}” is published, and you are in it.", plan=plan.name)

    def before_publishing(self, draft: Version) -> None:
        """Settles what a draft overturns, once it has passed the checks and while it is still a draft."""

    def list_hindrances(self, part: PlanPart) -> list[Message]:
        """Lists what no search can mend and no draft could be published with, and so stops Generate."""
        return []

    def list_dated_troubles(self, plan: P) -> list[tuple[Message, str]]:
        """Lists what is wrong on single dates, which no board shows, each with the page that mends it."""
        return []

    def after_publishing(self, user: User, plan: P, version: Version) -> None:
        """Does what follows from a publication, inside its transaction."""

    def after_archiving(self, user: User, plan: P) -> None:
        """Does what follows from archiving the plan, inside that transaction. It may still refuse."""

    def after_restoring(self, user: User, plan: P) -> None:
        """Catches up with what happened while the plan was archived, inside the restoring transaction."""

    def has_ended(self, plan: P) -> bool:
        """Whether the plan asks nothing more of the office, and is of use only as the start of another."""
        return False


def register_kind(kind: PlanKind[Any]) -> None:
    _KINDS[kind.name] = kind


def kind_of(plan: Plan) -> PlanKind[Any]:
    return _KINDS[plan.kind]
