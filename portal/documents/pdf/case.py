"""A solved case's schedule, with no database and so with no letterhead."""

from datetime import date

from portal.documents.pdf.frame import Frame
from portal.documents.pdf.schedule import ACTIVITIES, Entry, schedule
from portal.documents.pdf.typesetting import Head, Paper, pdf_of
from portal.documents.pdf.wording import USUAL
from portal.engine.problem import Placement
from portal.engine.schedule import Schedule
from portal.tables.case import Case


def case_pdf(case: Case, solved: Schedule) -> bytes:
    problem = case.problem
    activities = {each.id: each for each in problem.activities}
    names = problem.lecturer_names()
    classes = {row.id: row for row in case.tables.classes}
    defenses = {row.id: row for row in case.tables.defenses}

    def entry(placed: Placement) -> Entry:
        activity, lesson, exam = activities[placed.id], classes.get(placed.id), defenses.get(placed.id)
        return Entry(
            *(placed.day, placed.start, placed.end, placed.room, placed.id),
            name=activity.name or (exam.student if exam else "") or activity.id,
            lecturers=tuple(names[code] for code in activity.lecturers),
            programme=activity.programme,
            weeks=activity.weeks,
            groups=activity.groups,
            credits=lesson.credits if lesson else None,
            nim=exam.student if exam else "",
            stage=exam.stage if exam else "",
            title=exam.title if exam else "",
            examiners=tuple(names[code] for code in placed.examiners),
        )

    wording = USUAL["schedule"].filled({"kegiatan": ACTIVITIES[problem.kind]})
    left_out = [f"{each} {activities[each].name}".strip() for each in solved.verdict.missing]
    entries = [entry(each) for each in solved.placements]
    sheets = schedule(Frame(wording, date.today()), problem.kind, "", entries, left_out)
    return pdf_of([Paper(Head(), sheets, landscape=True, numbered_pages=True)], wording.title)
