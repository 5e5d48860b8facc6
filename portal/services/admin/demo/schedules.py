"""The demo's schedules, dated around a given day: two semesters, two rounds, an absence and a make-up."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import cycle, product

from sqlalchemy import select

from portal.engine import problem
from portal.engine.problem import WEEKDAYS
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Room
from portal.models.plans import Semester
from portal.models.versions import Placement
from portal.services.admin.demo import people
from portal.services.admin.demo.people import DemoUnit
from portal.services.admin.demo.theses import EXAMINED_LAST_WEEK, Cast, Story
from portal.services.bookings.absences import make_duty_key, read_coming_duties, report_absence
from portal.services.bookings.agenda import list_published_duties
from portal.services.common.faculty import today
from portal.services.common.transaction import transaction
from portal.services.plans.members import read_plan_lecturers
from portal.services.teaching import semesters
from portal.services.teaching.classes import list_classes
from portal.services.teaching.meetings import ClassMeeting, find_openings, move_meeting
from portal.services.teaching.surveys import open_survey
from portal.services.teaching.wishes import repaint_week, save_wishes
from portal.tables.rows import AvailabilityRow, ClassRow, DefenseRow, PeriodRow, SessionRow, Settings, Tables

_PERIOD_STARTS = (450, 500, 550, 600, 650, 780, 830, 880, 930, 980)
_SESSION_STARTS = (480, 570, 660, 810, 900)
_SESSION_AT_PRAYER = ("Fri", 660)
_FRIDAY_PRAYER = AvailabilityRow("everyone", "*", None, ("Fri",), 690, 780)
_MAKE_UP_WITHIN = 10  # days


@dataclass(frozen=True)
class WorkingDays:
    today: date
    holidays: Container[date]

    def before(self, days_ago: int, count: int) -> list[date]:
        return self._count(range(-days_ago, -days_ago - 30, -1), count)

    def coming(self, count: int) -> list[date]:
        return self._count(range(1, 31), count)

    def _count(self, offsets: range, count: int) -> list[date]:
        days = (self.today + timedelta(offset) for offset in offsets)
        return sorted([day for day in days if day.weekday() < 5 and day not in self.holidays][:count])


def build_demo_semester(units: list[DemoUnit], today: date, until: date) -> Tables:
    monday = today - timedelta(days=today.weekday())
    rooms = [problem.Room(f"R. {101 + index}", "kelas", 40) for index in range(len(units) * 5 // 3)]
    rooms += [problem.Room(f"Lab {index + 1}", "lab", 40) for index in range(len(units) // 3)]
    return Tables(
        kind="timetable",
        settings=Settings(
            first_day=monday - timedelta(weeks=7), last_day=max(until, monday + timedelta(weeks=8, days=4))
        ),
        lecturers=tuple(lecturer for unit in units for lecturer in unit.lecturers),
        students=tuple(each for unit in units for level in unit.students.values() for each in level),
        rooms=tuple(rooms),
        availability=(_FRIDAY_PRAYER,),
        periods=tuple(PeriodRow(str(n), start, start + 50) for n, start in enumerate(_PERIOD_STARTS, 1)),
        classes=tuple(row for unit in units for row in _make_classes(unit)),
    )


def build_last_round(
    units: list[DemoUnit], stories: list[Story], stages: list[str], days: WorkingDays
) -> Tables:
    exams = {story: stages[story.stage_last_month] for story in stories if story.stage_last_month is not None}
    return _build_round(units, exams, days.before(32, 5))


def build_current_round(
    units: list[DemoUnit], stories: list[Story], stages: list[str], days: WorkingDays
) -> Tables:
    """Builds the tables of the round under way: some exams were last week, the rest are in the next days."""
    past, coming = days.before(5, 2), days.coming(3)
    exams = {
        story: stages[story.stage] for story in stories if story.plot in ("scheduled", *EXAMINED_LAST_WEEK)
    }
    tables = _build_round(units, exams, past + coming)
    barred = [
        AvailabilityRow(
            "defense", row.id, None, tuple(map(str, past if story.plot == "scheduled" else coming))
        )
        for story, row in zip(exams, tables.defenses, strict=True)
    ]
    return replace(tables, availability=tuple(barred))


def _make_classes(unit: DemoUnit) -> Iterator[ClassRow]:
    teachers = cycle(unit.lecturers)
    for (index, course), section in product(enumerate(unit.programme.courses), people.SECTIONS):
        level, practicum = people.LEVELS[index // 5], course.startswith("Praktikum")
        yield ClassRow(
            id=f"{unit.code}-{level}{index % 5 + 1:02}{section}",
            course=course,
            section=section,
            semester=str(level),
            programme=unit.code,
            credits=1 if practicum else 3 - index % 2,
            meetings=(2,) if practicum else (),
            lecturers=(next(teachers).id,),
            groups=(f"{unit.code} {level}{section}",),
            size=32,
            room_kind="lab" if practicum else "kelas",
            weeks="every" if not practicum else "odd" if section == "A" else "even",
        )


def _build_round(units: list[DemoUnit], exams: dict[Story, str], days: list[date]) -> Tables:
    """Builds the tables of a round on these days. `exams` gives each story's stage."""
    return Tables(
        kind="exams",
        lecturers=tuple(lecturer for unit in units for lecturer in unit.lecturers),
        rooms=tuple(
            problem.Room(f"Ruang Sidang {index + 1}", "sidang") for index in range(len(units) * 4 // 3)
        ),
        sessions=tuple(
            SessionRow(day, start, start + 90)
            for day, start in product(days, _SESSION_STARTS)
            if (WEEKDAYS[day.weekday()], start) != _SESSION_AT_PRAYER
        ),
        defenses=tuple(
            DefenseRow(
                id=f"U{number:02}",
                student=story.student,
                title=story.title,
                stage=stage,
                programme=story.programme,
                semester=story.semester,
                fields=(story.field,),
                supervisors=story.supervisors,
            )
            for number, (story, stage) in enumerate(exams.items(), 1)
        ),
    )


def follow_faculty(plan: Semester) -> None:
    """Makes the imported semester rest on the faculty's records, which its tables filled most quickly."""
    own = [each.room_id for each in plan.rooms]
    plan.unused_rooms = list(db.session.scalars(select(Room.id).where(Room.id.not_in(own))))
    plan.follows_faculty, plan.lecturers, plan.rooms = True, [], []
    for lesson in list_classes(plan):
        course = lesson.course
        assert isinstance(course, Course)
        if not course.name:
            course.name, course.code = course.code, lesson.code.removesuffix(lesson.section)
            course.credits, course.level, course.programme = lesson.credits, lesson.level, lesson.programme
            course.practicum = lesson.room_kind == "lab"


def prepare_next_semester(cast: Cast, running: Semester, *, silent: str) -> None:
    """Copies the semester and opens its survey. A third answer it, but not the lecturer coded `silent`."""
    first = semesters.find_next_start()
    while first <= running.last_day:
        first += timedelta(weeks=1)
    plan = semesters.copy_semester(
        cast.office,
        running,
        semesters.make_semester_name(first),
        (first, semesters.make_usual_week(first).last_day),
    )
    open_survey(cast.office, plan, today() + timedelta(weeks=2))
    with transaction():  # last semester's answer, which the survey then proposes
        late = {(day, each.start): 4 for day in running.days for each in running.periods[-2:]}
        repaint_week(
            running, next(each for each in read_plan_lecturers(running) if each.code == silent), dict(late)
        )
    lecturers = [each for each in read_plan_lecturers(plan) if each.code != silent]
    for number, lecturer in enumerate(lecturers[::3]):
        away, starts = plan.days[number % len(plan.days)], [each.start for each in plan.periods]
        disliked = starts[:2] if number % 2 else starts[-3:]
        paint: dict[tuple[str, int], int | None] = {
            (day, start): 4 for day in plan.days for start in disliked
        }
        save_wishes(cast[lecturer], plan, lecturer, paint | {(away, start): None for start in starts}, {})


def add_refusal(cast: Cast) -> None:
    """Reports an examiner absent from the last published exam, so that the absence stays open longest."""
    for duty in reversed(list_published_duties(Placement.day.between(str(today() + timedelta(1)), "9999"))):
        if examiners := [each for each in duty.placement.lecturers_as("examiner")[::-1] if not each.outside]:
            report_absence(
                cast[examiners[0]], make_duty_key(examiners[0].id, duty), "Dinas luar kota (contoh)."
            )
            return


def add_make_up(cast: Cast, lecturer: Lecturer) -> None:
    """Moves one of the lecturer's coming class meetings to the first free time after it."""
    for duty in (each.duty for each in read_coming_duties({lecturer.id}).values()):
        if duty.is_exam or duty.day == today():
            continue
        meeting = ClassMeeting(duty, None)
        days = [duty.day + timedelta(offset) for offset in range(1, _MAKE_UP_WITHIN)]
        for day, openings in find_openings(meeting, [each for each in days if each.weekday() < 5]).items():
            for opening in openings:
                room_id = opening.rooms[0].id if opening.rooms else None
                move_meeting(cast[lecturer], meeting.key, day, opening.start, room_id)
                return
