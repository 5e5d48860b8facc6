"""The papers of a whole plan: its schedule and, for a round, the count of duties."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial

from portal.documents.pdf.fees import Counts, Duties, fees
from portal.documents.pdf.schedule import ACTIVITIES, Entry, schedule
from portal.models.activities import Class, Defense
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.versions import Placement
from portal.services.marks.exams import Exam
from portal.services.papers.contents import Contents, arrangement_of
from portal.services.papers.exam_contents import ANY_STAGE, seats_in_order


def schedule_contents(
    plan: Plan, placements: Sequence[Placement], scope: str = "", left_out: Sequence[str] = ()
) -> Contents:
    """`scope` says which part it is, if it is not the whole."""
    ordered = sorted(placements, key=lambda each: (each.activity_id, each.day, each.start))
    entries, name = [_entry(each) for each in ordered], " – ".join(filter(None, (plan.name, scope)))
    return Contents(
        "schedule",
        partial(schedule, kind=plan.kind, name=name, entries=entries, left_out=left_out),
        _placeholders(plan),
        plan.programme_id,
        arrangement=[arrangement_of(each) for each in ordered],
        shown=(name, entries),
    )


def fees_contents(plan: Plan, exams: Sequence[Exam]) -> Contents:
    counts: dict[Lecturer, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    seats = []
    for exam in sorted(exams, key=lambda each: each.defense.stage.position if each.defense.stage else 0):
        stage = exam.defense.stage.label if exam.defense.stage else ANY_STAGE
        for seat in exam.placement.seats:
            if not ((sheet := exam.sheets.get(seat.lecturer_id)) and sheet.absent):
                counts[seat.lecturer][stage][role := "chair" if seat.chairs else seat.role] += 1
                seats.append((seat.lecturer_id, exam.defense.stage_id or 0, role))
    duties = [
        Duties(each.label, each.nip, {stage: _by_role(own) for stage, own in counts[each].items()})
        for each in sorted(counts, key=lambda each: each.code)
    ]
    compose, words = partial(fees, lecturers=duties), _placeholders(plan)
    return Contents("fees", compose, words, plan.programme_id, sorted(seats), shown=(plan.name, duties))


def _by_role(count: Counter[str]) -> Counts:
    return count["chair"], count["examiner"], count["supervisor"]


def _placeholders(plan: Plan) -> dict[str, str]:
    return {"periode": plan.name, "kegiatan": ACTIVITIES[plan.kind]}


def _entry(placed: Placement) -> Entry:
    activity = placed.activity
    lesson = activity if isinstance(activity, Class) else None
    exam = activity if isinstance(activity, Defense) else None
    examiners = [seat for seat in seats_in_order(placed) if seat.role == "examiner"]
    return Entry(
        *(placed.day, placed.start, placed.end, placed.room.label if placed.room else "", activity.code),
        name=activity.label,
        lecturers=tuple(each.label for each in placed.lecturers_as("teacher", "supervisor")),
        programme=activity.programme.label if activity.programme else "",
        weeks=placed.weeks,
        groups=tuple(each.group.code for each in lesson.groups) if lesson else (),
        credits=lesson.credits if lesson else None,
        nim=exam.student.code if exam and exam.student else "",
        stage=exam.stage.label if exam and exam.stage else "",
        title=exam.title if exam else "",
        examiners=tuple(each.lecturer.label + (" (Ketua)" if each.chairs else "") for each in examiners),
    )
