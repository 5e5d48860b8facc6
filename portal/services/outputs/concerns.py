"""What is late or stalled, for the office: marks, revisions, outside examiners and students."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Literal

from sqlalchemy import ColumnElement, Select, Text, cast, func, select
from sqlalchemy.orm import selectinload

from portal import page_paths
from portal.messages import Day, Message, Series, Value, say, series
from portal.models.accounts import User
from portal.models.activities import Activity, Defense
from portal.models.audit import AuditEntry
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Student
from portal.models.marks import MarkSheet
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.stages import Stage
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.models.versions import Placement, Seat, Version
from portal.services.accounts.directory import can_sign_in, read_accounts
from portal.services.common.access import list_closers, managed_exams, managed_students
from portal.services.common.dates import count_semesters, utc_to_date
from portal.services.common.faculty import current_faculty, is_current_thesis, list_active_stages
from portal.services.common.paging import Page, paginate, paginate_list
from portal.services.exams.marks import has_marked, is_of_current_thesis, select_unclosed_exams
from portal.services.exams.progress import Progress, group_by_stage, has_graduated, read_progress_by_thesis
from portal.services.exams.results import Aftermath, list_aftermaths
from portal.services.exams.theses import (
    needs_supervisors,
    select_finished_theses,
    select_managed_registrations,
    select_managed_theses,
)

_SEMESTERS_OF_WARNING = 2  # the last one allowed, and the one before
_TURNS = ("thesis.assign", "thesis.return", "registration.return", "registration.correct")
EXAM_REMINDERS = {
    "marks": say("Your marks for {student} are late."),
    "closing": say("Please close the exam of {student}."),
    "revision": say("Your revision was due on {day}."),
    "sign_off": say("Please answer the revision of {student}."),
}
STALL_REMINDERS = {
    "student": say("Your thesis has stood still since {day}. Please see your supervisor."),
    "supervisor": say("Please answer the registration of {student}."),
}
LIMIT_REMINDER = say("You are in semester {number} of at most {limit}. Plan your remaining exams now.")


@dataclass(frozen=True)
class Concern:
    """One exam or student that is late or stalled, and whom to remind of it."""

    subject: Defense | Student
    why: Message
    waits_on: Sequence[Lecturer | Student]
    reminder: Message  # what they are sent
    link: str = page_paths.HOME  # where it leads, unless it is about an exam


def list_late_marks(user: User, today: date, number: int, size: int) -> Page[Concern]:
    overdue = select_unclosed_exams(today - timedelta(days=current_faculty().marking_days + 1))
    page = paginate(overdue.where(Placement.activity_id.in_(_select_managed_exams(user))), number, size)
    marked: dict[int, set[int]] = defaultdict(set)
    sheets = select(MarkSheet.defense_id, MarkSheet.lecturer_id).where(
        MarkSheet.defense_id.in_([each.activity_id for each in page.items])
    )
    for defense_id, lecturer_id in db.session.execute(sheets):
        marked[defense_id].add(lecturer_id)
    return page.showing([_make_marks_concern(each, marked[each.activity_id]) for each in page.items])


def list_late_revisions(user: User, today: date, number: int, size: int) -> Page[Concern]:
    query = (
        select(Result)
        .where(Result.revision_due < today, Result.cleared_on.is_(None))
        .where(Result.defense_id.in_(_select_managed_exams(user).where(is_current_thesis())))
        .order_by(Result.revision_due, Result.id)
        .options(selectinload(Result.defense))
    )
    page = paginate(query, number, size)
    return page.showing([_make_revision_concern(each) for each in list_aftermaths(page.items)])


def find_exam_concern(defense_id: int) -> Concern | None:
    """Finds what an exam waits for now: its marks, its closing, or its revision."""
    unclosed = select_unclosed_exams(date.max).where(Placement.activity_id == defense_id)
    if placement := db.session.scalar(unclosed):
        marked = db.session.scalars(select(MarkSheet.lecturer_id).filter_by(defense_id=defense_id))
        return _make_marks_concern(placement, set(marked))
    revising = select(Result).filter_by(defense_id=defense_id, cleared_on=None)
    results = db.session.scalars(revising.where(Result.revision_due.is_not(None))).all()
    return next(map(_make_revision_concern, list_aftermaths(results)), None)


def _describe_owed(what: str, **values: Value) -> Message:
    return replace(EXAM_REMINDERS[what], values=values)


def _select_managed_exams(user: User) -> Select[int]:
    return select(Defense.id).outerjoin(Defense.thesis).outerjoin(Thesis.student).where(managed_exams(user))


def _make_marks_concern(placement: Placement, marked: set[int]) -> Concern:
    defense, day = placement.activity, Day(placement.day)
    assert isinstance(defense, Defense)
    if owing := [seat.lecturer for seat in placement.seats if seat.lecturer_id not in marked]:
        why = say("Held on {day}. No marks from {names}", day=day, names=_join_names(owing))
        return Concern(defense, why, owing, _describe_owed("marks", student=defense.label))
    chairs = list_closers(placement)
    why = say(
        "Held on {day}. All marks are in, and {names} must close it.", day=day, names=_join_names(chairs)
    )
    return Concern(defense, why, chairs, _describe_owed("closing", student=defense.label))


def _make_revision_concern(aftermath: Aftermath) -> Concern:
    defense, day = aftermath.result.defense, Day(str(aftermath.result.revision_due))
    if aftermath.students_turn:
        students: list[Student] = [defense.student] if defense.student else []
        why = say("Due on {day}. It waits on the student.", day=day)
        return Concern(defense, why, students, _describe_owed("revision", day=day))
    owing = [signer.lecturer for signer in aftermath.signers if signer.state == "waiting"]
    why = say("Due on {day}. It waits on {names}", day=day, names=_join_names(owing))
    return Concern(defense, why, owing, _describe_owed("sign_off", student=defense.label))


def _join_names(lecturers: list[Lecturer]) -> Series:
    return series((each.label for each in lecturers), "; ")


@dataclass(frozen=True)
class Errand:
    """Marks or a sign-off that the office must get from an outside examiner."""

    what: Literal["marks", "sign_off"]
    examiner: Lecturer
    exam: Activity


def list_errands(user: User, today: date) -> list[Errand]:
    return [*_list_mark_errands(user, today), *_list_sign_off_errands(user)]


def _list_mark_errands(user: User, today: date) -> list[Errand]:
    query = (
        select_unclosed_exams(today)
        .add_columns(Lecturer)
        .join(Placement.seats)
        .join(Seat.lecturer)
        .where(Lecturer.outside, ~has_marked(), Placement.activity_id.in_(_select_managed_exams(user)))
    )
    return [Errand("marks", examiner, at.activity) for at, examiner in db.session.execute(query).all()]


def _list_sign_off_errands(user: User) -> list[Errand]:
    with_outsider = select(MarkSheet.defense_id).join(MarkSheet.lecturer).where(Lecturer.outside)
    query = (
        select(Result)
        .where(Result.revision_due.is_not(None), Result.cleared_on.is_(None), is_of_current_thesis())
        .where(Result.defense_id.in_(with_outsider), Result.defense_id.in_(_select_managed_exams(user)))
        .options(selectinload(Result.defense))
        .order_by(Result.id)
    )
    return [
        Errand("sign_off", signer.lecturer, aftermath.result.defense)
        for aftermath in list_aftermaths(db.session.scalars(query).all())
        for signer in aftermath.signers
        if signer.lecturer.outside and signer.state == "waiting"
    ]


def list_stuck_approvals(user: User) -> list[tuple[Registration, list[Lecturer]]]:
    """Lists the registrations that wait on supervisors who cannot sign in, each with those supervisors."""
    query = select_managed_registrations(user).where(Registration.state == "with_supervisors")
    supervised = selectinload(Registration.thesis).selectinload(Thesis.supervisions)
    registrations = db.session.scalars(query.options(supervised, selectinload(Registration.approvals)))
    owing = {each: each.yet_to_approve for each in registrations}
    accounts = read_accounts([each for lecturers in owing.values() for each in lecturers])
    stuck = ((each, [x for x in owing[each] if not can_sign_in(accounts.get(x))]) for each in owing)
    return [(each, lecturers) for each, lecturers in stuck if lecturers]


@dataclass(frozen=True)
class StageCount:
    stage: Stage | None  # none: finished
    by_programme: list[tuple[Programme | None, int]]

    @property
    def total(self) -> int:
        return sum(count for _, count in self.by_programme)


def count_by_stage(user: User) -> list[StageCount]:
    stages = list_active_stages()
    programmes = {each.id: each for each in db.session.scalars(select(Programme))}
    standing, managed = group_by_stage(stages), select_managed_theses(user)

    def count(stage: Stage | None) -> StageCount:
        there = managed.where(Thesis.id.in_(standing[stage.id])) if stage else select_finished_theses(user)
        counted = there.with_only_columns(Student.programme_id, func.count())
        rows = db.session.execute(counted.group_by(Student.programme_id))
        tally = [(programmes.get(programme_id or 0), total) for programme_id, total in rows]
        return StageCount(stage, sorted(tally, key=lambda each: each[0].label if each[0] else ""))

    return [count(stage) for stage in (*stages, None)]


def list_near_limit(user: User, today: date, page: int, size: int) -> Page[Concern]:
    """Lists students near the study limit, longest first, with the untitled, who are the most at risk."""
    return paginate_list(list_limit_concerns(managed_students(user), today), page, size)


def list_limit_concerns(which: ColumnElement[bool], today: date) -> list[Concern]:
    limit = current_faculty().study_limit
    finished = select(Thesis.student_id).where(has_graduated())
    query = select(Student).where(which, ~Student.archived, Student.id.not_in(finished))
    old_enough = Student.cohort < str(today.year + 2 - (limit - _SEMESTERS_OF_WARNING) // 2)
    students = db.session.scalars(query.where(old_enough).order_by(Student.code))
    studied = [(student, count_semesters(student, today) or 0) for student in students]
    return [
        Concern(
            student,
            say("In semester {number} of {limit}.", number=number, limit=limit),
            [student],
            replace(LIMIT_REMINDER, values={"number": number, "limit": limit}),
        )
        for student, number in sorted(studied, key=lambda each: -each[1])
        if number > max(0, limit - _SEMESTERS_OF_WARNING)
    ]


def list_stalled(user: User, today: date, page: int, size: int) -> Page[Concern]:
    """Lists theses whose student, or whose supervisors, have left the next move for too long.

    Revisions have their own list, and so has what waits on the office.
    """
    return paginate_list(_list_stall_concerns(select_managed_theses(user), today), page, size)


def list_own_stalls(person: Lecturer | Student, today: date) -> list[Concern]:
    """Lists the stalls of a student's thesis, or of those that a lecturer supervises."""
    is_lecturer = isinstance(person, Lecturer)
    theirs = Thesis.supervisions.any(lecturer_id=person.id) if is_lecturer else Thesis.student_id == person.id
    return _list_stall_concerns(select(Thesis).join(Thesis.student).where(theirs, is_current_thesis()), today)


def _list_stall_concerns(among: Select[Thesis], today: date) -> list[Concern]:
    ids = among.with_only_columns(Thesis.id).correlate(None)
    cutoff = today - timedelta(days=current_faculty().stalled_days)
    zone = current_faculty().time_zone
    signs = _read_last_activity(ids, zone)
    lively = [thesis_id for thesis_id, day in signs.items() if thesis_id and day >= cutoff]
    theses = db.session.scalars(
        among.where(Thesis.id.not_in(lively), ~has_graduated(), ~needs_supervisors()).options(
            selectinload(Thesis.supervisions)
        )
    ).all()
    progress = read_progress_by_thesis(theses)
    unapproved = (
        select(Registration).filter_by(state="with_supervisors").where(Registration.thesis_id.in_(ids))
    )
    waiting = {
        each.thesis_id: each
        for each in db.session.scalars(unapproved.options(selectinload(Registration.approvals)))
    }

    def last_active(thesis: Thesis) -> date:
        cleared = progress[thesis.id].cleared.values()
        return max(utc_to_date(thesis.created_at, zone), signs.get(thesis.id, date.min), *cleared)

    quiet = [
        (last_active(each), each)
        for each in theses
        if each.id in waiting or _is_students_move(progress[each.id])
    ]
    return [
        _make_stall_concern(thesis, Day(last.isoformat()), waiting.get(thesis.id))
        for last, thesis in sorted(quiet, key=lambda each: (each[0], each[1].id))
        if last < cutoff
    ]


def _make_stall_concern(thesis: Thesis, day: Day, unapproved: Registration | None) -> Concern:
    student = thesis.student
    if unapproved is None:
        reminder = replace(STALL_REMINDERS["student"], values={"day": day})
        return Concern(student, say("Nothing since {day}.", day=day), [student], reminder)
    owing = unapproved.yet_to_approve
    why = say("Nothing since {day}. The registration waits on {names}", day=day, names=_join_names(owing))
    reminder = replace(STALL_REMINDERS["supervisor"], values={"student": student.label})
    return Concern(student, why, owing, reminder, page_paths.REGISTRATION.format(unapproved.id))


def _is_students_move(progress: Progress) -> bool:
    with_others = progress.registration is not None and progress.registration.state != "returned"
    return not (progress.stage is None or progress.revising or with_others)


def _read_last_activity(thesis_ids: Select[int], zone: str) -> dict[int, date]:
    """Reads, by thesis id, the day of its latest meeting, registration, exam or change of turn.

    An exam may be yet to come. Only the audit trail knows when a title or registration changed hands.
    """
    is_turn, turned_at = AuditEntry.action.in_(_TURNS), func.max(AuditEntry.created_at)
    exams = select(Defense.thesis_id, func.max(Placement.day)).join(
        Placement, Placement.activity_id == Defense.id
    )
    of_thesis = AuditEntry.subject == "theses/" + cast(Thesis.id, Text)
    of_registration = AuditEntry.subject == "registrations/" + cast(Registration.id, Text)
    queries = (
        select(Thesis.id, turned_at).join(AuditEntry, is_turn & of_thesis).group_by(Thesis.id),
        select(Registration.thesis_id, turned_at)
        .join(AuditEntry, is_turn & of_registration)
        .group_by(Registration.thesis_id),
        select(SupervisionLog.thesis_id, func.max(SupervisionLog.held_on)).group_by(SupervisionLog.thesis_id),
        select(Registration.thesis_id, func.max(Registration.created_at)).group_by(Registration.thesis_id),
        exams.join(Placement.version).where(Version.state == "published").group_by(Defense.thesis_id),
    )
    latest: dict[int, date] = {}
    for query in queries:
        for thesis_id, when in db.session.execute(query.where(query.selected_columns[0].in_(thesis_ids))):
            day = utc_to_date(when, zone) if isinstance(when, datetime) else date.fromisoformat(str(when))
            latest[thesis_id] = max(day, latest.get(thesis_id, day))
    return latest
