"""The title, its fields and the supervisors that the student wishes for."""

from collections.abc import Sequence

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.theses import Thesis, WishedSupervisor
from portal.services.access import decides_for
from portal.services.audit import audit, behalf
from portal.services.errors import RefusedError
from portal.services.people import fields_of_expertise
from portal.services.theses.approvals import follow_change
from portal.services.theses.loading import current_thesis, student_to_act_as, thesis_to_manage
from portal.services.theses.progress import progress_of
from portal.services.theses.supervisors import chosen_lecturers, possible_supervisors
from portal.services.theses.telling import tell, tell_office, tell_student
from portal.services.transaction import transaction


def possible_fields(thesis: Thesis | None) -> list[str]:
    """Those that lecturers have, since examiners are found by them, and any that the thesis has already."""
    return sorted(fields_of_expertise().union(thesis.fields if thesis else ()), key=str.casefold)


def submit_title(
    user: User, student_id: int, title: str, fields: Sequence[str], wished_ids: Sequence[int] = ()
) -> Thesis:
    """The first time, and every later change. Wishes count only until supervisors are assigned."""
    with transaction():
        student = student_to_act_as(user, student_id)
        thesis = current_thesis(student)
        title, fields = " ".join(title.split()), sorted(set(fields))
        _check(title, fields, thesis)
        wishes = chosen_lecturers(wished_ids, possible_supervisors(student), "wish")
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
        audit(user, "thesis.title", thesis, title=title, on_behalf_of=behalf(user, student))
        follow_change(user, thesis, approve_again=not decides_for(user, student))
        _announce(user, thesis, student)
        return thesis


def return_title(user: User, thesis_id: int, note: str) -> None:
    with transaction():
        thesis = thesis_to_manage(user, thesis_id)
        if thesis.supervisions:
            raise RefusedError(say("This thesis has supervisors already. Change its title instead."))
        if not note.strip():
            raise RefusedError(say("Say what must be corrected."), field="note")
        if thesis.note != note:
            thesis.note = note
            audit(user, "thesis.return", thesis, note=note)
            tell_student(user, thesis, say("The office returned your title: {note}", note=note))


def _check(title: str, fields: list[str], thesis: Thesis | None) -> None:
    if not title:
        raise RefusedError(say("Give the thesis a title."), field="title")
    possible = possible_fields(thesis)
    if (possible and not fields) or not set(fields) <= set(possible):
        raise RefusedError(say("Choose at least one of these fields."), field="fields")


def _is_unchanged(thesis: Thesis, title: str, fields: list[str], wishes: list[Lecturer]) -> bool:
    same_wishes = bool(thesis.supervisions) or wishes == [wish.lecturer for wish in thesis.wishes]
    return (title, fields, "") == (thesis.title, sorted(thesis.fields), thesis.note) and same_wishes


def _refuse_if_settled(user: User, thesis: Thesis) -> None:
    if progress_of(thesis).title_is_settled and not decides_for(user, thesis.student):
        raise RefusedError(say("The office has verified this title, so only the office can change it now."))


def _announce(user: User, thesis: Thesis, student: Student) -> None:
    link, title = f"/theses/{thesis.id}", thesis.title
    tell_student(user, thesis, say("{who} entered your title: {title}", who=user.label, title=title))
    if thesis.supervisions:
        news = say("The title or fields of {student} changed: {title}", student=student.label, title=title)
        tell(user, thesis.supervisors, news, link)
    else:
        tell_office(user, thesis, say("{student} needs supervisors.", student=student.label), link)
