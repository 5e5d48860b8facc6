"""What each paper would say today: the six of one exam, and those of a whole plan."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from sqlalchemy import ColumnElement, select

from portal.documents.pdf import exam_forms, exam_letters
from portal.documents.pdf.blocks import Sheet
from portal.documents.pdf.fees import Counts, Duties, fees
from portal.documents.pdf.indonesian import decimal, hours
from portal.documents.pdf.schedule import ACTIVITIES, Entry, schedule
from portal.documents.pdf.sitting import Given, Marking, Member, Ruling, Sitting
from portal.models.activities import Class, Defense
from portal.models.database import db
from portal.models.faculty import Faculty, Lecturer
from portal.models.letters import PaperKind
from portal.models.marks import MarkSheet
from portal.models.plans import Plan
from portal.models.results import Result
from portal.models.versions import Placement, Seat, Version
from portal.services.common.faculty import now
from portal.services.exams.marks import ExamMarking, compute_total, list_criteria
from portal.services.exams.published import get_zone_name
from portal.services.outputs.papers.stationery import PaperContents, placement_to_arrangement
from portal.services.plans.placements import get_exam_start

ANY_STAGE = "Ujian Skripsi"
_ORDINALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_DATED_ONLY = ("scores", "revisions")  # they print the day, but no hours or room
_ROLES = {"examiner": "Penguji", "supervisor": "Pembimbing"}
_WITHOUT_MARKS: Mapping[PaperKind, Callable[..., list[Sheet]]] = {
    "invitation": exam_letters.invitation,
    "assignment": exam_letters.assignment,
    "attendance": exam_forms.attendance,
}
_WITH_MARKS: Mapping[PaperKind, Callable[..., list[Sheet]]] = {
    "minutes": exam_forms.minutes,
    "scores": exam_forms.scores,
    "revisions": exam_forms.revisions,
}


def build_exam_papers(exam: ExamMarking, faculty: Faculty) -> dict[PaperKind, PaperContents]:
    defense, seats = exam.defense, _sort_seats(exam.placement)
    programme = (defense.student and defense.student.programme) or defense.programme
    room = exam.placement.room
    sitting = Sitting(
        student=defense.label,
        nim=defense.student.code if defense.student else "",
        programme=programme.label if programme else "",
        title=defense.title,
        stage=defense.stage.label if defense.stage else ANY_STAGE,
        day=exam.day,
        hours=f"{hours(exam.placement.start, exam.placement.end)} {get_zone_name(defense.plan)}",
        room=room.label if room else "",
        link=room.link if room else "",
        panel=tuple(
            Member(s.lecturer.label, s.lecturer.nip, _format_role(s, seats), s.chairs) for s in seats
        ),
    )
    arrangement = [
        placement_to_arrangement(exam.placement),
        defense.thesis_id,
        defense.stage_id,
        defense.title,
    ]
    contents = build_sitting_papers(sitting, _build_marking(exam, seats, faculty), defense.plan.name)
    programme_id = programme.id if programme else defense.plan.programme_id
    outline = [exam.day, [(s.lecturer_id, s.role, s.chairs) for s in seats], *arrangement[1:]]
    return {
        kind: replace(
            each,
            programme_id=programme_id,
            arrangement=arrangement,
            outline=outline if kind in _DATED_ONLY else None,
        )
        for kind, each in contents.items()
    }


def build_sitting_papers(sitting: Sitting, marking: Marking, period: str) -> dict[PaperKind, PaperContents]:
    """Builds the contents of an exam's six papers from plain facts, whether real or a sample."""
    words, ruling = sitting.placeholders | {"periode": period}, marking.ruling
    entries: Mapping[PaperKind, list[object]] = {
        "minutes": [*(_get_mark(each) for each in marking.given), ruling and replace(ruling, note="")],
        "scores": [each.absent or each.scores or None for each in marking.given],
        "revisions": [
            *(each.absent or each.notes or None for each in marking.given),
            ruling and (ruling.note, ruling.revision_due),
        ],
    }
    contents = {
        kind: PaperContents(kind, partial(compose, exam=sitting), words, shown=sitting)
        for kind, compose in _WITHOUT_MARKS.items()
    }
    for kind, compose in _WITH_MARKS.items():
        contents[kind] = PaperContents(
            kind,
            partial(compose, exam=sitting, marking=marking),
            words,
            entries=entries[kind] if any(each is not None for each in entries[kind]) else None,
            shown=(sitting, marking.criteria, marking.scale) if kind == "scores" else sitting,
        )
    return contents


def _sort_seats(placement: Placement) -> list[Seat]:
    """Sorts a panel: the chair, other examiners in an order that no new version changes, then supervisors."""
    examiners = [seat for seat in placement.seats if seat.role == "examiner"]
    others = [seat for seat in placement.seats if seat.role != "examiner"]
    return [*sorted(examiners, key=lambda seat: (not seat.chairs, seat.lecturer_id)), *others]


def format_grade_scale(faculty: Faculty) -> str:
    steps = sorted(faculty.grades.items(), key=lambda step: -step[1])
    passing = "; ".join(f"{letter} mulai {decimal(least)}" for letter, least in steps)
    return f"Nilai huruf: {passing}; di bawah itu {faculty.failing_letter} (tidak lulus)."


def _format_role(seat: Seat, seats: list[Seat]) -> str:
    if seat.chairs:
        return "Ketua Penguji"
    peers = [each for each in seats if each.role == seat.role and not each.chairs]
    ordinal = _ORDINALS[peers.index(seat)] if 1 < len(peers) <= len(_ORDINALS) else ""
    return f"{_ROLES[seat.role]} {ordinal}".strip()


def _build_marking(exam: ExamMarking, seats: list[Seat], faculty: Faculty) -> Marking:
    result = exam.result
    return Marking(
        tuple((each.name, each.weight) for each in list_criteria(exam)),
        format_grade_scale(faculty),
        tuple(_sheet_to_given(exam.sheets.get(seat.lecturer_id)) for seat in seats),
        Ruling(result.outcome, result.mean, result.letter, result.note, result.revision_due)
        if result
        else None,
    )


def _sheet_to_given(sheet: MarkSheet | None) -> Given:
    if sheet is None or not sheet.marks:
        return Given(absent=sheet is not None and sheet.absent)
    return Given(
        scores=tuple(each.score for each in sheet.marks), total=compute_total(sheet), notes=sheet.notes
    )


def _get_mark(given: Given) -> float | bool | None:
    return given.absent or given.total


def build_schedule_paper(
    plan: Plan, placements: Sequence[Placement], scope: str = "", left_out: Sequence[str] = ()
) -> PaperContents:
    """Builds the contents of a printed schedule. `scope` says which part it is, if it is not the whole."""
    ordered = sorted(placements, key=lambda each: (each.activity_id, each.day, each.start))
    entries, name = [_build_entry(each) for each in ordered], " – ".join(filter(None, (plan.name, scope)))
    return PaperContents(
        "schedule",
        partial(schedule, kind=plan.kind, name=name, entries=entries, left_out=left_out),
        _make_placeholders(plan),
        plan.programme_id,
        arrangement=[placement_to_arrangement(each) for each in ordered],
        shown=(name, entries),
    )


def build_fees_paper(plan: Plan, exams: Sequence[ExamMarking]) -> PaperContents:
    """Builds the contents of the paper for fees: the seats that each lecturer took, by stage and role."""
    counts: dict[Lecturer, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    seats = []
    for exam in sorted(exams, key=lambda each: each.defense.stage.position if each.defense.stage else 0):
        stage = exam.defense.stage.label if exam.defense.stage else ANY_STAGE
        for seat in exam.placement.seats:
            if not ((sheet := exam.sheets.get(seat.lecturer_id)) and sheet.absent):
                counts[seat.lecturer][stage][role := "chair" if seat.chairs else seat.role] += 1
                seats.append((seat.lecturer_id, exam.defense.stage_id or 0, role))
    duties = [
        Duties(each.label, each.nip, {stage: _count_by_role(own) for stage, own in counts[each].items()})
        for each in sorted(counts, key=lambda each: each.code)
    ]
    compose, words = partial(fees, lecturers=duties), _make_placeholders(plan)
    return PaperContents("fees", compose, words, plan.programme_id, sorted(seats), shown=(plan.name, duties))


def _count_by_role(count: Counter[str]) -> Counts:
    return count["chair"], count["examiner"], count["supervisor"]


def _make_placeholders(plan: Plan) -> dict[str, str]:
    return {"periode": plan.name, "kegiatan": ACTIVITIES[plan.kind]}


def _build_entry(placed: Placement) -> Entry:
    activity = placed.activity
    lesson = activity if isinstance(activity, Class) else None
    exam = activity if isinstance(activity, Defense) else None
    examiners = [seat for seat in _sort_seats(placed) if seat.role == "examiner"]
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


def list_printable_exams(which: ColumnElement[bool]) -> list[ExamMarking]:
    """Lists these exams by time: as published, or as held if closed. An archived round keeps those begun."""
    ids = select(Defense.id).where(which)
    closed = db.session.scalars(select(Result).where(Result.defense_id.in_(ids)))
    results = {each.defense_id: each for each in closed}
    held = {each.placement_id for each in results.values()}
    published = select(Version.id).filter_by(state="published")
    query = select(Placement).where(
        Placement.activity_id.in_(ids), Placement.version_id.in_(published) | Placement.id.in_(held)
    )
    placements, current = {}, now()
    for each in sorted(db.session.scalars(query), key=lambda each: each.id in held):
        if not each.activity.plan.archived or each.id in held or get_exam_start(each) <= current:
            placements[each.activity_id] = each
    marked = db.session.scalars(select(MarkSheet).where(MarkSheet.defense_id.in_(ids)))
    sheets = {(each.defense_id, each.lecturer_id): each for each in marked}
    exams = []
    for each in sorted(placements.values(), key=lambda each: (each.day, each.start, each.activity_id)):
        defense = each.activity
        assert isinstance(defense, Defense)
        seated = (sheets.get((defense.id, seat.lecturer_id)) for seat in each.seats)
        own = {sheet.lecturer_id: sheet for sheet in seated if sheet}
        exams.append(ExamMarking(defense, each, own, results.get(defense.id), registration=None))
    return exams
