"""The faculty as every service sees it: its own row, its clock, its stages and its people of today."""

from collections.abc import Collection, Sequence
from datetime import date, datetime
from zoneinfo import ZoneInfo

from sqlalchemy import ColumnElement, Table, select

from portal.messages import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Faculty, Lecturer, Student
from portal.models.plans import Plan
from portal.models.stages import Criterion, RequiredDocument, Stage
from portal.models.theses import Thesis
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction

_CRITERIA = {"Penulisan": 30, "Presentasi": 20, "Penguasaan materi": 50}
_STAGES = {
    "proposal": ("Seminar Proposal", ["Naskah proposal"]),
    "progress": ("Seminar Progres", ["Laporan kemajuan"]),
    "results": ("Seminar Hasil", ["Naskah skripsi"]),
    "final": ("Ujian Sarjana", ["Naskah skripsi", "Transkrip nilai"]),
}

# What else faculties call each stage.
STAGE_ALIASES = {
    "proposal": ("sempro", "ujian proposal", "sidang proposal"),
    "progress": ("progres", "seminar kemajuan"),
    "results": ("hasil", "semhas", "result"),
    "final": ("sidang", "ujian meja", "sidang akhir", "sidang skripsi", "ujian skripsi"),
}


def current_faculty() -> Faculty:
    # A session forgets a row that nobody holds, and would read this one again for every date on a page.
    db.session.info["faculty"] = faculty = db.session.get_one(Faculty, 1)
    return faculty


def claim_database(*, demo: bool) -> None:
    """Marks a new database as demo or real and refuses a switch, to keep demo accounts from real records."""
    with transaction():
        faculty = db.session.get(Faculty, 1)
        if faculty is None:
            db.session.add_all([Faculty(id=1, is_demo=demo), *make_default_stages()])
        elif faculty.is_demo and not demo:
            raise RefusedError(say("This data folder holds a demo. Give the real portal another one."))
        elif demo and not faculty.is_demo:
            raise RefusedError(say("This data folder holds a real portal. Give the demo another one."))


def now() -> datetime:
    """Returns the faculty's wall-clock time, with no zone, as its schedules have it."""
    return datetime.now(ZoneInfo(current_faculty().time_zone)).replace(tzinfo=None)


def get_time_zone(plan: Plan) -> str:
    return plan.time_zone or current_faculty().time_zone


def today() -> date:
    return now().date()


def is_finished(plan: Plan) -> bool:
    """Whether the plan's last day has passed. What it published is then not judged by today's records."""
    return plan.last_day < today()


def list_staff_accounts() -> Sequence[User]:
    return db.session.scalars(select(User).where(User.roles.any(), ~User.archived)).all()


def list_active_lecturers() -> Sequence[Lecturer]:
    query = select(Lecturer).where(~Lecturer.archived).order_by(Lecturer.name, Lecturer.code)
    return db.session.scalars(query).all()


def read_expertise() -> set[str]:
    lists = db.session.scalars(select(Lecturer.expertise).where(~Lecturer.archived))
    return {field for fields in lists for field in fields}


def list_active_stages() -> Sequence[Stage]:
    return db.session.scalars(select(Stage).where(~Stage.archived).order_by(Stage.position, Stage.id)).all()


def make_default_criteria() -> list[Criterion]:
    return [Criterion(name=name, weight=share) for name, share in _CRITERIA.items()]


def make_default_stages() -> list[Stage]:
    return [
        Stage(
            code=code,
            name=name,
            position=position,
            criteria=make_default_criteria(),
            documents=[RequiredDocument(name=document) for document in documents],
        )
        for position, (code, (name, documents)) in enumerate(_STAGES.items(), 1)
    ]


def find_referenced_ids(table: Table, ids: Collection[int]) -> set[int]:
    """Finds which of these ids other rows refer to. Rows deleted along with a record do not count."""
    used: set[int] = set()
    for other in table.metadata.tables.values():
        for key in other.foreign_keys:
            if key.references(table) and key.ondelete != "CASCADE":
                used.update(db.session.scalars(select(key.parent).where(key.parent.in_(ids)).distinct()))
    return used


def is_current_thesis() -> ColumnElement[bool]:
    """Matches the theses that are not archived, and whose student is not either."""
    return ~Thesis.archived & Thesis.student_id.in_(select(Student.id).where(~Student.archived))
