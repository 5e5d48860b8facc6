"""The demo's theses, registrations and results, written straight to the tables: services cannot backdate."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import cycle
from random import Random
from typing import Literal

from sqlalchemy import select

from portal.models.accounts import User, UserRole
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.marks import Mark, MarkSheet
from portal.models.plans import Round
from portal.models.registrations import Approval, Document, Registration, RegistrationState
from portal.models.results import Outcome, Result
from portal.models.revisions import Revision, SignOff
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import EarlierPass, Supervision, Thesis, WishedSupervisor
from portal.models.versions import Placement
from portal.services.admin.demo.people import DemoUnit
from portal.services.common.faculty import current_faculty, list_active_stages
from portal.services.common.files import Upload, store_upload
from portal.services.exams.marks import compute_grade

Plot = Literal[
    "verified",  # waits in the open round
    "resitting",  # the same, after failing last month
    "with_office",
    "with_supervisors",
    "returned",
    "scheduled",  # has a date in the round that is under way
    "unmarked",  # was examined last week
    "revising",
    "handed_in",
    "overdue",  # has owed a revision since last month
    "graduated",
    "stalled",
    "new_title",
]
EXAMINED_LAST_WEEK: tuple[Plot, ...] = ("unmarked", "revising", "handed_in")
IN_OPEN_ROUND: tuple[Plot, ...] = ("verified", "resitting", "with_office", "with_supervisors", "returned")
_PLACES = ("Koperasi Tani Makmur", "UMKM Batik Lestari", "Pelabuhan Teluk Biru", "Klinik Sehat Sentosa")

# The plot, the semester of study, the stage counted from 0, and how many such students there are.
_CAST: tuple[tuple[Plot, int, int, int], ...] = (
    ("verified", 7, 1, 2),
    ("verified", 7, 0, 5),
    ("verified", 9, 1, 3),
    ("verified", 9, 2, 4),
    ("verified", 9, 3, 3),
    ("verified", 11, 2, 1),
    ("verified", 13, 3, 1),
    ("resitting", 9, 0, 1),
    ("with_office", 7, 0, 2),
    ("with_supervisors", 7, 0, 1),
    ("returned", 7, 0, 1),
    ("scheduled", 7, 0, 2),
    ("scheduled", 9, 2, 2),
    ("unmarked", 9, 1, 1),
    ("revising", 7, 0, 1),
    ("handed_in", 9, 2, 1),
    ("overdue", 9, 1, 1),
    ("graduated", 9, 3, 2),
    ("stalled", 11, 1, 1),
    ("stalled", 13, 2, 1),
    ("new_title", 7, 0, 1),
)

# The first of each is supervised by the programme's first lecturer, who so has one of everything to do.
_ONE_LECTURERS: tuple[Plot, ...] = ("verified", "with_supervisors", "scheduled", "unmarked", "handed_in")
_MEETINGS = (
    "Membahas rumusan masalah dan batasan penelitian.",
    "Memperbaiki tinjauan pustaka dan menambah rujukan.",
    "Menyepakati cara pengambilan data.",
    "Memeriksa hasil sementara dan rencana bab berikutnya.",
)
_UNVERIFIED: tuple[RegistrationState, ...] = ("with_office", "with_supervisors", "returned")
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
_TEXT = b"BT /F1 14 Tf 72 760 Td (Dokumen contoh. This sample document is made up.) Tj ET"
_OBJECTS = (
    b"<</Type/Catalog/Pages 2 0 R>>",
    b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
    b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>",
    b"<</Length %d>>\nstream\n%s\nendstream" % (len(_TEXT), _TEXT),
    b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
)


class Cast(dict[Lecturer | Student, User]):
    """The demo's accounts by person, each made when first asked for, with no password to sign in with."""

    def __init__(self) -> None:
        super().__init__()
        self.office = User(username="office", name="Tata Usaha", roles=[UserRole(role="administrator")])
        db.session.add(self.office)

    def __missing__(self, person: Lecturer | Student) -> User:
        role = "lecturer" if isinstance(person, Lecturer) else "student"
        self[person] = User(username=person.code.lower(), **{role: person})
        db.session.add(self[person])
        return self[person]


@dataclass(frozen=True)
class Story:
    """One demo student's thesis, and the state (`plot`) in which the demo shows it."""

    plot: Plot
    student: str
    programme: str
    semester: int
    stage: int
    title: str
    field: str
    supervisors: tuple[str, str]

    @property
    def stage_last_month(self) -> int | None:
        if self.plot in ("resitting", "overdue", "graduated"):
            return self.stage
        return self.stage - 1 if self.plot == "verified" and self.stage else None

    @property
    def stages_before_the_portal(self) -> int:
        return self.stage if self.stage_last_month is None else self.stage_last_month


def make_stories(unit: DemoUnit) -> Iterator[Story]:
    students = {level: iter(rows) for level, rows in unit.students.items()}
    others, owed = cycle(unit.lecturers[1:]), set(_ONE_LECTURERS)
    for plot, level, stage, count in _CAST:
        for _ in range(count):
            student, first = next(students[level]), unit.lecturers[0] if plot in owed else next(others)
            owed.discard(plot)
            random = Random(student.id)
            field = random.choice(first.expertise)
            title = f"{random.choice(unit.programme.topics[field])} di {random.choice(_PLACES)}"
            yield Story(plot, student.id, unit.code, level, stage, title, field, (first.id, next(others).id))


def _day_to_morning(day: date) -> datetime:
    return datetime.combine(day, time(2))  # a morning in Indonesia


def add_theses(cast: Cast, stories: list[Story], today: date) -> dict[Story, Thesis]:
    lecturers = {each.code: each for each in db.session.scalars(select(Lecturer))}
    students = {each.code: each for each in db.session.scalars(select(Student))}
    stages, theses = list_active_stages(), {}
    for story in stories:
        supervisors = [lecturers[code] for code in story.supervisors]
        thesis = theses[story] = Thesis(
            student=students[story.student], title=story.title, fields=[story.field]
        )
        db.session.add(thesis)
        if story.plot == "new_title":
            thesis.wishes = [
                WishedSupervisor(lecturer=each, position=n) for n, each in enumerate(supervisors)
            ]
            continue
        earlier = story.stages_before_the_portal
        last_active = today - timedelta(95 if story.plot == "stalled" else 2)
        thesis.created_at = _day_to_morning(last_active - timedelta(150 + 60 * earlier))
        thesis.supervisions = [Supervision(lecturer=each, position=n) for n, each in enumerate(supervisors)]
        thesis.earlier_passes = [
            EarlierPass(
                stage=stage,
                passed_on=last_active - timedelta(40 + 60 * (earlier - n)),
                recorded_by=cast.office,
            )
            for n, stage in enumerate(stages[:earlier])
        ]
        _log_meetings(cast, story, thesis, last_active - timedelta(40 if story.plot == "graduated" else 0))
    db.session.flush()
    return theses


def add_demo_registration(
    cast: Cast, story: Story, thesis: Thesis, stage: Stage, plan: Round, day: date
) -> Registration:
    """Adds a registration with its documents. It is verified, unless the story is about an earlier step."""
    state = next((each for each in _UNVERIFIED if each == story.plot), "verified")
    approving = thesis.supervisors[1:] if state == "with_supervisors" else thesis.supervisors
    files = {
        each: store_upload(cast[thesis.student], make_sample_pdf(f"{each.name} {story.student}"))
        for each in stage.documents
    }
    registration = Registration(
        thesis=thesis,
        stage=stage,
        round=plan,
        state=state,
        created_at=_day_to_morning(day),
        approvals=[Approval(lecturer=each, given_by=cast[each]) for each in approving],
        documents=[Document(thesis=thesis, requirement=each, file=file) for each, file in files.items()],
        submitted_by=cast[thesis.student],
        decided_by=cast.office if state in ("verified", "returned") else None,
        note="Lembar persetujuan belum ditandatangani." if state == "returned" else "",
    )
    db.session.add(registration)
    return registration


def _log_meetings(cast: Cast, story: Story, thesis: Thesis, last: date) -> None:
    """Logs a thesis's supervision meetings. In some stories the latest still waits for its supervisor."""
    random = Random(story.student)
    waits = story.semester == 7 and (story.stage > 0 or story.plot == "with_supervisors")
    for ago, summary in enumerate(reversed(_MEETINGS)):
        day, waiting = last - timedelta(days=14 * ago + random.randrange(5)), waits and not ago
        log = SupervisionLog(
            thesis=thesis,
            lecturer=thesis.supervisors[ago % 2],
            held_on=day,
            summary=summary,
            state="waiting" if waiting else "approved",
            logged_by=cast[thesis.student],
            decided_by=None if waiting else cast[thesis.supervisors[ago % 2]],
        )
        db.session.add(log)


def add_demo_result(cast: Cast, story: Story, exam: Placement, *, with_revision: bool) -> Result | None:
    """Marks an exam, and closes it if the story does. `with_revision` decides where that names no outcome."""
    outcome = _OUTCOMES.get(story.plot, "minor_revision" if with_revision else "passed")
    panel = [seat.lecturer for seat in exam.seats]
    day, faculty = date.fromisoformat(exam.day), current_faculty()
    sheets = _mark(cast, exam, panel[1:-1] if story.plot == "unmarked" else panel, outcome)
    grade = compute_grade(sheets, faculty.grades)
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
        closed_at=_day_to_morning(day + timedelta(1)),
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
    file = store_upload(cast[result.defense.student], make_sample_pdf(f"Revisi {result.defense.label}"))
    file.uploaded_at = _day_to_morning(day)
    answers = [SignOff(lecturer_id=each.id, accepted=True, given_by=cast[each]) for each in signed_by]
    db.session.add(
        Revision(result=result, file=file, note="Semua catatan sudah diperbaiki.", sign_offs=answers)
    )


def make_sample_pdf(name: str) -> Upload:
    body, table, size = b"%PDF-1.4\n", b"0000000000 65535 f \n", len(_OBJECTS) + 1
    for number, content in enumerate(_OBJECTS, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    ending = b"trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, len(body))
    return Upload(f"{name}.pdf", body + b"xref\n0 %d\n" % size + table + ending)
