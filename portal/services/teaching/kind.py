"""A semester as a kind of plan. `plans/kinds.py` says what each method is for."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import count

from portal.engine.explain.fix_kinds import AddDay, AddSlot
from portal.engine.problem import WEEKDAYS, Problem
from portal.messages import Message, say
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Period, PlanPart, Semester
from portal.models.versions import Version
from portal.services.common.dates import Hours, read_holidays
from portal.services.common.faculty import is_finished
from portal.services.plans.kinds import Narrowing, PlanKind, Review
from portal.services.plans.members import read_listed_lecturers
from portal.services.plans.rules import PRESETS
from portal.services.plans.stand_ins import SurroundedProblem
from portal.services.teaching import lapses, make_ups, obstacles, problems, review, week
from portal.tables.rows import LecturerRow, Tables


class SemesterKind(PlanKind[Semester]):
    name = "timetable"
    package = "teaching"
    repeats_weekly = True
    avoids_chosen_sections = False  # one student's choice must not stand in the way of a whole timetable
    presets = tuple(PRESETS)
    activity_table, activity_subject, student_subject = "classes", "class", "group"
    title, activities_heading = say("Weekly timetable"), say("Classes")
    nothing_to_schedule = say("There is nothing to schedule yet. Add a class first.")
    activity_taken_out = say("A class has been taken out since it was generated.")

    def list_slots(self, plan: Semester, also_days: Iterable[str] = ()) -> dict[str, list[Hours]]:
        return {day: [(each.start, each.end) for each in plan.periods] for day in (*plan.days, *also_days)}

    def add_own_tables(self, plan: Semester, tables: Tables) -> Tables:
        return problems.add_class_tables(plan, tables)

    def follows_faculty(self, plan: Semester) -> bool:
        return plan.follows_faculty

    def read_lecturers(self, plan: Semester) -> dict[Lecturer, LecturerRow]:
        return read_listed_lecturers(plan)

    def list_required_rooms(self, plan: Semester) -> Sequence[Room]:
        return problems.list_requested_rooms(plan)

    def add_time(self, plan: Semester, fix: AddSlot | AddDay) -> None:
        if isinstance(fix, AddDay):
            plan.days = sorted([*plan.days, fix.day], key=WEEKDAYS.index)
        else:
            taken = {period.code for period in plan.periods}
            code = next(str(number) for number in count(len(taken) + 1) if str(number) not in taken)
            plan.periods.append(Period(code=code, start=fix.start, end=fix.end))

    def change_dates(self, plan: Semester, first: date, last: date) -> None:
        week.set_semester_dates(plan, first, last)

    def set_section_overlap(self, plan: Semester, allowed: bool) -> None:
        plan.sections_overlap = allowed

    def list_days_among(self, plan: Semester, dates: frozenset[date]) -> tuple[str, ...]:
        weekdays = {day.weekday() for day in dates if plan.first_day <= day <= plan.last_day}
        return tuple(WEEKDAYS[number] for number in sorted(weekdays))

    def find_skipped_days(self, first: date, last: date) -> dict[date, str]:
        return read_holidays(first, last)

    def narrow_blocks(self, plan: Semester) -> Narrowing:
        return problems.SparedClasses(plan).to_close

    def adapt_problem(self, plan: Semester, tables: Tables, problem: Problem) -> Problem:
        return problems.with_sizes(plan, problems.with_course_names(problem, tables.classes))

    def surround(self, part: PlanPart, problem: Problem, *, avoid_exams: bool) -> SurroundedProblem:
        return problems.read_surroundings(part, avoid_exams=avoid_exams).around(problem)

    def summarize(self, version: Version) -> Message:
        placed, total = version.placed, version.total
        if any(each.imported for each in version.placements):  # which may have clashes
            return say("{placed} of {total} meetings have a place.", placed=placed, total=total)
        if placed == total:
            return say("Every meeting has a place ({total}), with no clashes.", total=total)
        return say("{placed} of {total} meetings have a place, with no clashes.", placed=placed, total=total)

    def review(self, part: PlanPart, version: Version | None) -> Review:
        return review.review_timetable(part, version)

    def find_obstacles(self, version: Version, *, avoid_exams: bool) -> list[Message]:
        return obstacles.find_timetable_obstacles(version, avoid_exams=avoid_exams)

    def list_hindrances(self, part: PlanPart) -> list[Message]:
        return obstacles.list_archived_teachers(part)

    def before_publishing(self, draft: Version) -> None:
        lapses.apply_lapses(draft)

    def list_dated_troubles(self, plan: Semester) -> list[tuple[Message, str]]:
        return make_ups.list_meeting_troubles(plan)

    def has_ended(self, plan: Semester) -> bool:
        return is_finished(plan)
