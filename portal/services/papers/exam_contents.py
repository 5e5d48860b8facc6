"""The six papers of one exam."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from portal.documents.pdf import exam_forms, exam_letters
from portal.documents.pdf.blocks import Sheet
from portal.documents.pdf.indonesian import decimal, hours
from portal.documents.pdf.sitting import Given, Marking, Member, Ruling, Sitting
from portal.models.faculty import Faculty
from portal.models.letters import PaperKind
from portal.models.marks import MarkSheet
from portal.models.versions import Placement, Seat
from portal.services.diary.exams import zone_name
from portal.services.marks.exams import Exam
from portal.services.marks.grading import total_of
from portal.services.marks.marking import measures_of
from portal.services.papers.contents import Contents, arrangement_of

ANY_STAGE = "Ujian Skripsi"
_ORDINALS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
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


def exam_contents(exam: Exam, faculty: Faculty) -> dict[PaperKind, Contents]:
    defense, seats = exam.defense, seats_in_order(exam.placement)
    programme = (defense.student and defense.student.programme) or defense.programme
    room = exam.placement.room
    sitting = Sitting(
        student=defense.label,
        nim=defense.student.code if defense.student else "",
        programme=programme.label if programme else "",
        title=defense.title,
        stage=defense.stage.label if defense.stage else ANY_STAGE,
        day=exam.day,
        hours=f"{hours(exam.placement.start, exam.placement.end)} {zone_name(defense.plan)}",
        room=room.label if room else "",
        link=room.link if room else "",
        panel=tuple(Member(s.lecturer.label, s.lecturer.nip, _role(s, seats), s.chairs) for s in seats),
    )
    arrangement = [arrangement_of(exam.placement), defense.thesis_id, defense.stage_id, defense.title]
    contents = contents_of(sitting, _marking(exam, seats, faculty), defense.plan.name)
    programme_id = programme.id if programme else defense.plan.programme_id
    return {
        k: replace(each, programme_id=programme_id, arrangement=arrangement) for k, each in contents.items()
    }


def contents_of(sitting: Sitting, marking: Marking, period: str) -> dict[PaperKind, Contents]:
    words, ruling = sitting.placeholders | {"periode": period}, marking.ruling
    entries: Mapping[PaperKind, list[object]] = {
        "minutes": [*(_mark_of(each) for each in marking.given), ruling and replace(ruling, note="")],
        "scores": [each.absent or each.scores or None for each in marking.given],
        "revisions": [
            *(each.absent or each.notes or None for each in marking.given),
            ruling and (ruling.note, ruling.revision_due),
        ],
    }
    contents = {
        kind: Contents(kind, partial(compose, exam=sitting), words, shown=sitting)
        for kind, compose in _WITHOUT_MARKS.items()
    }
    for kind, compose in _WITH_MARKS.items():
        contents[kind] = Contents(
            kind,
            partial(compose, exam=sitting, marking=marking),
            words,
            entries=entries[kind] if any(each is not None for each in entries[kind]) else None,
            shown=(sitting, marking.criteria, marking.scale) if kind == "scores" else sitting,
        )
    return contents


def seats_in_order(placement: Placement) -> list[Seat]:
    """The chair, the other examiners in an order that no new version changes, then the supervisors."""
    examiners = [seat for seat in placement.seats if seat.role == "examiner"]
    others = [seat for seat in placement.seats if seat.role != "examiner"]
    return [*sorted(examiners, key=lambda seat: (not seat.chairs, seat.lecturer_id)), *others]


def scale_of(faculty: Faculty) -> str:
    steps = sorted(faculty.grades.items(), key=lambda step: -step[1])
    passing = "; ".join(f"{letter} mulai {decimal(least)}" for letter, least in steps)
    return f"Nilai huruf: {passing}; di bawah itu {faculty.failing_letter} (tidak lulus)."


def _role(seat: Seat, seats: list[Seat]) -> str:
    if seat.chairs:
        return "Ketua Penguji"
    peers = [each for each in seats if each.role == seat.role and not each.chairs]
    ordinal = _ORDINALS[peers.index(seat)] if 1 < len(peers) <= len(_ORDINALS) else ""
    return f"{_ROLES[seat.role]} {ordinal}".strip()


def _marking(exam: Exam, seats: list[Seat], faculty: Faculty) -> Marking:
    result = exam.result
    return Marking(
        tuple((each.name, each.weight) for each in measures_of(exam)),
        scale_of(faculty),
        tuple(_given(exam.sheets.get(seat.lecturer_id)) for seat in seats),
        Ruling(result.outcome, result.mean, result.letter, result.note, result.revision_due)
        if result
        else None,
    )


def _given(sheet: MarkSheet | None) -> Given:
    if sheet is None or not sheet.marks:
        return Given(absent=sheet is not None and sheet.absent)
    return Given(scores=tuple(each.score for each in sheet.marks), total=total_of(sheet), notes=sheet.notes)


def _mark_of(given: Given) -> float | bool | None:
    return given.absent or given.total
