"""The marks, outcomes and revisions of the demo's past exams."""

from datetime import date, timedelta
from random import Random

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.marks import Mark, MarkSheet
from portal.models.results import Outcome, Result
from portal.models.revisions import Revision, SignOff
from portal.models.versions import Placement
from portal.services.demo.cast import Cast
from portal.services.demo.sample_pdf import sample_pdf
from portal.services.demo.stories import Plot, Story
from portal.services.demo.theses import moment
from portal.services.faculty import current_faculty
from portal.services.files.storage import store
from portal.services.marks.grading import grade_of

_OUTCOMES: dict[Plot, Outcome] = {
    "resitting": "failed",
    "overdue": "major_revision",
    "revising": "minor_revision",
    "handed_in": "minor_revision",
}
_NOTES = (
    "Perjelas rumusan masalah pada Bab 1.",
    "Tambahkan pembanding dari penelitian lima tahun terakhir.",
    "Lengkapi keterangan tabel dan gambar.",
    "Jelaskan alasan pemilihan metode.",
    "Samakan daftar pustaka dengan kutipan.",
)


def examine(cast: Cast, story: Story, exam: Placement, *, with_revision: bool) -> Result | None:
    """`with_revision` is for a story that does not say how its exam ended."""
    outcome = _OUTCOMES.get(story.plot, "minor_revision" if with_revision else "passed")
    panel = [seat.lecturer for seat in exam.seats]
    day, faculty = date.fromisoformat(exam.day), current_faculty()
    sheets = _mark(cast, exam, panel[1:-1] if story.plot == "unmarked" else panel, outcome)
    grade = grade_of(sheets, faculty.grades)
    if story.plot == "unmarked" or grade is None:
        return None
    result = Result(
        defense=exam.activity,
        placement_id=exam.id,
        outcome=outcome,
        held_on=day,
        mean=grade.mean,
        letter=grade.letter,
        closed_by=cast[exam.chair] if exam.chair else cast.office,
        closed_at=moment(day + timedelta(1)),
    )
    db.session.add(result)
    if outcome == "passed":
        result.cleared_on = day
    elif outcome != "failed":
        result.revision_due = day + timedelta(faculty.revision_days)
        if story.plot == "handed_in":
            _hand_in(cast, result, panel[1:4], day + timedelta(3))
        elif story.plot not in _OUTCOMES:
            result.cleared_on = day + timedelta(12)
            _hand_in(cast, result, panel, result.cleared_on)
    return result


def _mark(cast: Cast, exam: Placement, members: list[Lecturer], outcome: Outcome) -> list[MarkSheet]:
    defense = exam.activity
    assert isinstance(defense, Defense) and defense.stage
    random = Random(defense.label)
    level = {"failed": 52, "major_revision": 66}.get(outcome) or random.randint(73, 88)
    sheets = [
        MarkSheet(
            defense_id=defense.id,
            lecturer=member,
            notes="" if outcome == "passed" else note,
            entered_by=cast[member],
            marks=[
                Mark(
                    criterion=each.id, name=each.name, weight=each.weight, score=level + random.randint(-5, 5)
                )
                for each in defense.stage.criteria
            ],
        )
        for member, note in zip(members, random.sample(_NOTES, len(_NOTES)), strict=False)
    ]
    db.session.add_all(sheets)
    return sheets


def _hand_in(cast: Cast, result: Result, signed_by: list[Lecturer], day: date) -> None:
    assert result.defense.student is not None
    file = store(cast[result.defense.student], sample_pdf(f"Revisi {result.defense.label}"))
    file.uploaded_at = moment(day)
    answers = [SignOff(lecturer_id=each.id, accepted=True, given_by=cast[each]) for each in signed_by]
    db.session.add(
        Revision(result=result, file=file, note="Semua catatan sudah diperbaiki.", sign_offs=answers)
    )
