"""An exam round as a kind of plan. `plans/kinds.py` says what each method is for."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from portal.engine.explain.fix_kinds import AddDay, AddSlot
from portal.engine.problem import Problem, Slot
from portal.engine.schedule import Verdict
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.faculty import Lecturer, Student
from portal.models.plans import PlanPart, Round
from portal.models.versions import LeftOut, Placement, Version
from portal.services.bookings.blocked_times import block_bookings
from portal.services.bookings.published import list_bookings_around
from portal.services.common.dates import Hours, read_holidays
from portal.services.drafts.announcing import describe_place
from portal.services.exams import (
    archiving,
    candidates,
    chairs,
    obstacles,
    problems,
    published,
    review,
    rounds,
)
from portal.services.plans.kinds import PlanKind, Review
from portal.services.plans.members import read_listed_lecturers
from portal.services.plans.stand_ins import SurroundedProblem
from portal.tables.rows import LecturerRow, Tables


class RoundKind(PlanKind[Round]):
    name = "exams"
    package = "exams"
    repeats_weekly = False
    avoids_chosen_sections = True
    activity_table, activity_subject, student_subject = "defenses", "defense", "student"
    title, activities_heading = say("Exam round"), say("Candidates")
    nothing_to_schedule = say("There is nothing to schedule yet. Verify a registration first.")
    activity_taken_out = say("An exam has been taken out since it was generated.")

    def list_slots(self, plan: Round, also_days: Iterable[str] = ()) -> dict[str, list[Hours]]:
        slots: dict[str, list[Hours]] = {day: [] for day in also_days}
        for session in plan.sessions:
            slots.setdefault(session.day.isoformat(), []).append((session.start, session.end))
        return dict(sorted(slots.items()))

    def add_own_tables(self, plan: Round, tables: Tables) -> Tables:
        return problems.add_exam_tables(plan, tables)

    def follows_faculty(self, plan: Round) -> bool:
        return plan.takes_registrations

    def read_lecturers(self, plan: Round) -> dict[Lecturer, LecturerRow]:
        return (problems.read_current_lecturers if plan.takes_registrations else read_listed_lecturers)(plan)

    def add_time(self, plan: Round, fix: AddSlot | AddDay) -> None:
        if isinstance(fix, AddDay):
            model = [each for each in plan.sessions if each.day.isoformat() == fix.like]
            rounds.add_sessions(plan, [Slot(fix.day, each.start, each.end) for each in model])
        else:
            rounds.add_sessions(plan, [Slot(day, fix.start, fix.end) for day in fix.days])

    def list_days_among(self, plan: Round, dates: frozenset[date]) -> tuple[str, ...]:
        return tuple(sorted(day.isoformat() for day in dates & {session.day for session in plan.sessions}))

    def find_closed_days(self, first: date, last: date) -> dict[date, str]:
        return read_holidays(first, last)

    def list_past_slots(self, plan: Round) -> list[Slot]:
        return published.list_past_sessions(plan)

    def list_held(self, plan: Round) -> list[Placement]:
        return published.list_held_exams(plan)

    def read_clock(self, plan: Round) -> object:
        return published.read_exam_clock()

    def gather_activities(self, user: User, plan: Round) -> None:
        if plan.takes_registrations:
            candidates.gather_waiting(user)

    def list_carried(self, plan: Round) -> list[Activity]:
        return list(candidates.read_carried(plan))

    def take_back_carried(self, user: User, plan: Round) -> None:
        candidates.take_back_carried(user, plan)

    def refresh_activities(self, plan: Round) -> None:
        if plan.takes_registrations:
            candidates.refresh_candidates(plan)

    def adapt_problem(self, plan: Round, tables: Tables, problem: Problem) -> Problem:
        return problems.close_holidays_and_past(plan, problem)

    def surround(self, part: PlanPart, problem: Problem, *, avoid_exams: bool) -> SurroundedProblem:
        blocks = block_bookings(part.plan, list_bookings_around(part.plan))
        return SurroundedProblem(replace(problem, availability=problem.availability + blocks))

    def appoint_chairs(
        self, plan: Round, placements: Iterable[Placement], earlier: Mapping[str, Lecturer | None]
    ) -> None:
        chairs.appoint_chairs(plan, placements, earlier)

    def count_missing(self, verdict: Verdict, left_out: Sequence[LeftOut]) -> int:
        return len(left_out)  # the verdict still counts an exam that was cancelled during the search

    def summarize(self, version: Version) -> Message:
        placed, total = version.placed, version.total
        if version.ending == "imported" and version.state == "draft":  # which may have clashes
            return say("{placed} of {total} exams have a place.", placed=placed, total=total)
        if placed == total:
            return say("Every exam has a place ({total}), with no clashes.", total=total)
        return say("{placed} of {total} exams have a place, with no clashes.", placed=placed, total=total)

    def review(self, part: PlanPart, version: Version | None) -> Review:
        assert isinstance(part.plan, Round)
        return review.review_round(part.plan, version)

    def find_obstacles(self, version: Version, *, avoid_exams: bool) -> list[Message]:
        return obstacles.find_round_obstacles(version)

    def announce_first(self, plan: Round, person: Lecturer | Student, placement: Placement) -> Message:
        if isinstance(person, Student):
            return say("Your exam in “{plan}” is on {when}.", plan=plan.name, when=describe_place(placement))
        return super().announce_first(plan, person, placement)

    def after_publishing(self, user: User, plan: Round, version: Version) -> None:
        published.update_round_span(plan)
        candidates.carry_left_out(user, plan, version)

    def after_archiving(self, user: User, plan: Round) -> None:
        candidates.carry_all_candidates(user, plan)

    def after_restoring(self, user: User, plan: Round) -> None:
        archiving.cancel_exams_of_archived(plan)
