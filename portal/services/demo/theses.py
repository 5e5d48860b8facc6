"""The demo's theses and registrations. They are written into the tables, as services cannot backdate."""

from datetime import date, datetime, time, timedelta
from random import Random

from sqlalchemy import select

from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Round
from portal.models.registrations import Approval, Document, Registration, RegistrationState
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import EarlierPass, Supervision, Thesis, WishedSupervisor
from portal.services.demo.cast import Cast
from portal.services.demo.sample_pdf import sample_pdf
from portal.services.demo.stories import Story
from portal.services.files.storage import store
from portal.services.theses.progress import active_stages

_MEETINGS = (
    "Membahas rumusan masalah dan batasan penelitian.",
    "Memperbaiki tinjauan pustaka dan menambah rujukan.",
    "Menyepakati cara pengambilan data.",
    "Memeriksa hasil sementara dan rencana bab berikutnya.",
)
_UNVERIFIED: tuple[RegistrationState, ...] = ("with_office", "with_supervisors", "returned")


def moment(day: date) -> datetime:
    return datetime.combine(day, time(2))  # a morning in Indonesia


def add_theses(cast: Cast, stories: list[Story], today: date) -> dict[Story, Thesis]:
    lecturers = {each.code: each for each in db.session.scalars(select(Lecturer))}
    students = {each.code: each for each in db.session.scalars(select(Student))}
    stages, theses = active_stages(), {}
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
        thesis.created_at = moment(last_active - timedelta(150 + 60 * earlier))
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


def register(cast: Cast, story: Story, thesis: Thesis, stage: Stage, plan: Round, day: date) -> Registration:
    """Verified, unless the story is about an earlier step."""
    state = next((each for each in _UNVERIFIED if each == story.plot), "verified")
    approving = thesis.supervisors[1:] if state == "with_supervisors" else thesis.supervisors
    files = {
        each: store(cast[thesis.student], sample_pdf(f"{each.name} {story.student}"))
        for each in stage.documents
    }
    registration = Registration(
        thesis=thesis,
        stage=stage,
        round=plan,
        state=state,
        created_at=moment(day),
        approvals=[Approval(lecturer=each, given_by=cast[each]) for each in approving],
        documents=[Document(thesis=thesis, requirement=each, file=file) for each, file in files.items()],
        submitted_by=cast[thesis.student],
        decided_by=cast.office if state in ("verified", "returned") else None,
        note="Lembar persetujuan belum ditandatangani." if state == "returned" else "",
    )
    db.session.add(registration)
    return registration


def _log_meetings(cast: Cast, story: Story, thesis: Thesis, last: date) -> None:
    """The latest of some still waits for its supervisor."""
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
