"""Where the students stand: by stage, near the study limit, or stalled."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta

from sqlalchemy import func, select

from portal.engine.message import Day, say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Programme, Student
from portal.models.registrations import Registration
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.models.versions import Placement, Version
from portal.services.access import managed_students
from portal.services.dashboard.concern import Concern
from portal.services.faculty import current_faculty
from portal.services.hours import local_date
from portal.services.paging import Page, page_of
from portal.services.study import semesters_studied
from portal.services.theses.progress import (
    Progress,
    active_stages,
    has_graduated,
    progress_of_many,
    stands_at,
)
from portal.services.theses.waiting import managed_theses

_SEMESTERS_OF_WARNING = 2  # the last one allowed, and the one before


@dataclass(frozen=True)
class StageCount:
    stage: Stage | None  # none: finished
    by_programme: list[tuple[Programme | None, int]]

    @property
    def total(self) -> int:
        return sum(count for _, count in self.by_programme)


def count_by_stage(user: User) -> list[StageCount]:
    stages = active_stages()
    programmes = {each.id: each for each in db.session.scalars(select(Programme))}
    counted = managed_theses(user).with_only_columns(Student.programme_id, func.count())

    def count(stage: Stage | None) -> StageCount:
        is_there = stands_at(stage.id, stages) if stage else has_graduated()
        rows = db.session.execute(counted.where(is_there).group_by(Student.programme_id))
        tally = [(programmes.get(programme_id or 0), total) for programme_id, total in rows]
        return StageCount(stage, sorted(tally, key=lambda each: each[0].label if each[0] else ""))

    return [count(stage) for stage in (*stages, None)]


def near_limit(user: User, today: date, page: int, size: int) -> Page[Concern]:
    """Those with no title yet too, who are the most at risk. Who has studied longest comes first."""
    limit = current_faculty().study_limit
    finished = select(Thesis.student_id).where(~Thesis.archived, has_graduated())
    query = select(Student).where(managed_students(user), ~Student.archived, Student.id.not_in(finished))
    old_enough = Student.cohort < str(today.year + 2 - (limit - _SEMESTERS_OF_WARNING) // 2)
    students = db.session.scalars(query.where(old_enough).order_by(Student.code))
    studied = [(student, semesters_studied(student, today) or 0) for student in students]
    concerns = [
        Concern(
            student,
            say("In semester {number} of {limit}.", number=number, limit=limit),
            [student],
            say(
                "You are in semester {number} of at most {limit}. Plan your remaining exams now.",
                number=number,
                limit=limit,
            ),
        )
        for student, number in sorted(studied, key=lambda each: -each[1])
        if number > max(0, limit - _SEMESTERS_OF_WARNING)
    ]
    return page_of(concerns, page, size)


def stalled(user: User, today: date, page: int, size: int) -> Page[Concern]:
    """Nothing has happened for too long, and the next move is theirs. Revisions have their own list."""
    cutoff = today - timedelta(days=current_faculty().stalled_days)
    zone = current_faculty().time_zone
    signs = _last_signs_of_life(zone)
    lively = [thesis_id for thesis_id, day in signs.items() if thesis_id and day >= cutoff]
    theses = db.session.scalars(managed_theses(user).where(Thesis.id.not_in(lively), ~has_graduated())).all()
    progress = progress_of_many(theses)

    def last_active(thesis: Thesis) -> date:
        cleared = progress[thesis.id].cleared.values()
        return max(local_date(thesis.created_at, zone), signs.get(thesis.id, date.min), *cleared)

    quiet = [(last_active(each), each) for each in theses if _is_students_move(progress[each.id])]
    concerns = [
        Concern(
            thesis.student,
            say("Nothing since {day}.", day=Day(last.isoformat())),
            [thesis.student],
            say(
                "Your thesis has stood still since {day}. Please see your supervisor.",
                day=Day(last.isoformat()),
            ),
        )
        for last, thesis in sorted(quiet, key=lambda each: (each[0], each[1].id))
        if last < cutoff
    ]
    return page_of(concerns, page, size)


def _is_students_move(progress: Progress) -> bool:
    with_others = progress.registration is not None and progress.registration.state != "returned"
    return not (progress.graduated or progress.revising or with_others)


def _last_signs_of_life(zone: str) -> dict[int, date]:
    """By thesis id: its latest meeting, registration or exam, which may be still to come."""
    exams = select(Defense.thesis_id, func.max(Placement.day)).join(
        Placement, Placement.activity_id == Defense.id
    )
    queries = (
        select(SupervisionLog.thesis_id, func.max(SupervisionLog.held_on)).group_by(SupervisionLog.thesis_id),
        select(Registration.thesis_id, func.max(Registration.created_at)).group_by(Registration.thesis_id),
        exams.join(Placement.version).where(Version.state == "published").group_by(Defense.thesis_id),
    )
    latest: dict[int, date] = {}
    for query in queries:
        for thesis_id, when in db.session.execute(query):
            day = local_date(when, zone) if isinstance(when, datetime) else date.fromisoformat(str(when))
            latest[thesis_id] = max(day, latest.get(thesis_id, day))
    return latest
