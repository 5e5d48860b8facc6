"""The workbook of `sidang solve --out`, from a case's tables alone."""

import calendar
from collections.abc import Iterable
from datetime import date

from portal.documents.excel.printout import Meeting, Names, Printout, Subject, Voice
from portal.documents.excel.schedule import schedule_workbook
from portal.engine.problem import WEEKDAYS
from portal.engine.schedule import Schedule
from portal.messages import say
from portal.tables.case import Case
from portal.tables.export import table_cells

_TITLES = {"timetable": say("Weekly timetable"), "exams": say("Exam round")}


def case_workbook(case: Case, schedule: Schedule) -> bytes:
    tables = table_cells(case.tables, schedule.placements)
    return schedule_workbook(_printout(case, schedule), Voice(str, _english_day), tables)


def _printout(case: Case, schedule: Schedule) -> Printout:
    problem = case.problem
    names = problem.lecturer_names()

    def named(codes: Iterable[str]) -> Names:
        return {code: names[code] for code in codes}

    activities = {each.id: each for each in problem.activities}
    subjects = {
        row.id: Subject(
            row.id, activities[row.id].name or row.id, named(row.lecturers), row.groups, row.programme
        )
        for row in case.tables.classes
    } | {
        row.id: Subject(
            row.id,
            activities[row.id].name or row.student or row.id,
            named(row.supervisors),
            programme=row.programme,
            stage=row.stage,
            student=row.student,
            title=row.title,
        )
        for row in case.tables.defenses
    }
    meetings = [
        Meeting(
            subjects[each.id],
            each.day,
            each.start,
            each.end,
            {each.room: each.room} if each.room else {},
            named(each.examiners),
            weeks=activities[each.id].weeks,
        )
        for each in schedule.placements
    ]
    left_out = [(subjects[each.id], each.reason) for each in schedule.unplaced]
    return Printout(problem.kind, _TITLES[problem.kind], problem.slots, meetings, left_out)


def _english_day(day: str) -> str:
    if day in WEEKDAYS:
        return calendar.day_name[WEEKDAYS.index(day)]
    when = date.fromisoformat(day)
    return f"{when:%A}, {when.day} {when:%B %Y}"
