"""A thesis's title and supervisors: the student proposes them, and the office assigns or returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from portal import page_paths
from portal.messages import say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.theses import Supervision, Thesis, WishedSupervisor
from portal.services.common import faculty
from portal.services.common.access import may_decide
from portal.services.common.audit import audit, name_behalf
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction
from portal.services.exams import theses
from portal.services.exams.progress import has_graduated, read_thesis_progress
from portal.services.exams.registrations import follow_thesis_change


def list_possible_fields(thesis: Thesis | None) -> list[str]:
    """Lists the fields a thesis can have: the lecturers', since examiners are found by them, and its own."""
    return sorted(faculty.read_expertise().union(thesis.fields if thesis else ()), key=str.casefold)


def submit_title(
    user: User, student_id: int, title: str, fields: Sequence[str], wished_ids: Sequence[int] = ()
) -> Thesis:
    """Submits or changes a student's title and fields. Wishes count only until supervisors are assigned."""
    with transaction():
        student = theses.load_student_to_act_as(user, student_id)
        thesis = theses.find_current_thesis(student)
        title, fields = " ".join(title.split()), sorted(set(fields))
        _check_title(title, fields, thesis)
        wishes = _require_lecturers(wished_ids, list_possible_supervisors(student), "wish")
        if thesis is None:
            thesis = Thesis(student=student)
            db.session.add(thesis)
        elif _is_unchanged(thesis, title, fields, wishes):
            return thesis
        else:
            _refuse_if_settled(user, thesis)
        thesis.title, thesis.fields, thesis.note, thesis.submitted_by = title, fields, "", user
        if not thesis.supervisions:
            thesis.wishes = [WishedSupervisor(lecturer=lecturer) for lecturer in wishes]
        audit(user, "thesis.title", thesis, title=title, on_behalf_of=name_behalf(user, student))
        follow_thesis_change(user, thesis, approve_again=not may_decide(user, student))
        _announce_title(user, thesis, student)
        return thesis


def return_title(user: User, thesis_id: int, note: str) -> None:
    """Returns a title that has no supervisors yet to its student, with a note of what to correct."""
    with transaction():
        thesis = theses.load_thesis_to_manage(user, thesis_id)
        if thesis.supervisions:
            raise RefusedError(say("This thesis has supervisors already. Change its title instead."))
        if not note.strip():
            raise RefusedError(say("Say what must be corrected."), field="note")
        if thesis.note != note:
            thesis.note = note
            audit(user, "thesis.return", thesis, note=note)
            theses.tell_student(user, thesis, say("The office returned your title: {note}", note=note))


def _check_title(title: str, fields: list[str], thesis: Thesis | None) -> None:
    if not title:
        raise RefusedError(say("Give the thesis a title."), field="title")
    possible = list_possible_fields(thesis)
    if (possible and not fields) or not set(fields) <= set(possible):
        raise RefusedError(say("Choose at least one of these fields."), field="fields")


def _is_unchanged(thesis: Thesis, title: str, fields: list[str], wishes: list[Lecturer]) -> bool:
    same_wishes = bool(thesis.supervisions) or wishes == [wish.lecturer for wish in thesis.wishes]
    return (title, fields, "") == (thesis.title, sorted(thesis.fields), thesis.note) and same_wishes


def _refuse_if_settled(user: User, thesis: Thesis) -> None:
    if read_thesis_progress(thesis).title_is_settled and not may_decide(user, thesis.student):
        raise RefusedError(say("The office has verified this title, so only the office can change it now."))


def _announce_title(user: User, thesis: Thesis, student: Student) -> None:
    link, title = page_paths.THESIS.format(thesis.id), thesis.title
    theses.tell_student(user, thesis, say("{who} entered your title: {title}", who=user.label, title=title))
    if thesis.supervisions:
        news = say("The title or fields of {student} changed: {title}", student=student.label, title=title)
        theses.tell_others(user, thesis.supervisors, news, link)
    else:
        theses.tell_office(user, thesis, say("{student} needs supervisors.", student=student.label), link)


@dataclass(frozen=True)
class SupervisorOffer:
    """A lecturer whom the office could assign to a thesis, with what it needs to choose."""

    lecturer: Lecturer
    load: int  # theses under way, this one aside
    wish: int | None  # 1 for the student's first wish
    shared_fields: list[str]

    @property
    def is_full(self) -> bool:
        return self.lecturer.quota is not None and self.load >= self.lecturer.quota


def list_possible_supervisors(student: Student) -> list[Lecturer]:
    """Lists the supervisors a student can wish for: the faculty's own lecturers who serve their programme."""
    code = student.programme.code if student.programme else None
    return [
        lecturer
        for lecturer in faculty.list_active_lecturers()
        if not lecturer.outside and (code is None or not lecturer.programmes or code in lecturer.programmes)
    ]


def _require_lecturers(ids: Sequence[int], possible: Sequence[Lecturer], field: str) -> list[Lecturer]:
    """Returns the lecturers with these ids; 0 is an empty place. A refusal names its place: `wish_2`."""
    by_id = {lecturer.id: lecturer for lecturer in possible}
    for place, each in enumerate(ids):
        if each and each not in by_id:
            raise RefusedError(say("Choose a lecturer from the list."), field=f"{field}_{place + 1}")
        if each and each in ids[:place]:
            raise RefusedError(say("This lecturer is chosen twice."), field=f"{field}_{place + 1}")
    return [by_id[each] for each in ids if each]


def count_supervisor_places(thesis: Thesis | None) -> int:
    return max(faculty.current_faculty().supervisors, len(thesis.supervisions) if thesis else 0, 1)


def list_supervisor_offers(thesis: Thesis) -> list[SupervisorOffer]:
    """Lists who could supervise: wishes first, then those with room, closest in field, least loaded."""
    counts = (
        select(Supervision.lecturer_id, func.count())
        .join(Thesis)
        .where(faculty.is_current_thesis(), ~has_graduated(), Thesis.id != thesis.id)
        .group_by(Supervision.lecturer_id)
    )
    loads = {lecturer_id: load for lecturer_id, load in db.session.execute(counts)}  # noqa: C416
    wishes = {wish.lecturer_id: place for place, wish in enumerate(thesis.wishes, 1)}
    candidates = [
        SupervisorOffer(
            lecturer,
            loads.get(lecturer.id, 0),
            wishes.get(lecturer.id),
            [field for field in lecturer.expertise if field in thesis.fields],
        )
        for lecturer in dict.fromkeys([*faculty.list_active_lecturers(), *thesis.supervisors])
    ]
    usual = set(list_possible_supervisors(thesis.student))
    return sorted(
        candidates,
        key=lambda each: (
            each.wish or len(wishes) + 1,
            each.lecturer not in usual,
            each.is_full,
            -len(each.shared_fields),
            each.load,
        ),
    )


def assign_supervisors(
    user: User, thesis_id: int, lecturer_ids: Sequence[int], *, beyond_quota: bool = False
) -> None:
    """Sets a thesis's supervisors and tells those concerned. A full quota refuses, unless `beyond_quota`."""
    with transaction():
        thesis = theses.load_thesis_to_manage(user, thesis_id)
        candidates, before = list_supervisor_offers(thesis), thesis.supervisors
        chosen = _require_lecturers(lecturer_ids, [each.lecturer for each in candidates], "supervisor")
        if not chosen:
            raise RefusedError(say("Choose at least one supervisor."), field="supervisor_1")
        if chosen == before:
            return
        added = [lecturer for lecturer in chosen if lecturer not in before]
        full = [each.lecturer for each in candidates if each.is_full and each.lecturer in added]
        if full and not beyond_quota:
            raise RefusedError(
                say("{name} has no room left in their quota.", name=full[0].label),
                field=f"supervisor_{lecturer_ids.index(full[0].id) + 1}",
            )
        thesis.supervisions, thesis.note = [Supervision(lecturer=lecturer) for lecturer in chosen], ""
        names, student = [lecturer.label for lecturer in chosen], thesis.student.label
        audit(user, "thesis.assign", thesis, supervisors="; ".join(names))
        theses.tell_student(user, thesis, say("You are supervised by {names}", names=series(names, "; ")))
        theses.tell_others(
            user,
            added,
            say("You now supervise {student}.", student=student),
            page_paths.THESIS.format(thesis.id),
        )
        dropped = [lecturer for lecturer in before if lecturer not in chosen]
        theses.tell_others(
            user,
            dropped,
            say("You no longer supervise {student}.", student=student),
            page_paths.SUPERVISED_THESES,
        )
        follow_thesis_change(user, thesis, approve_again=False)
