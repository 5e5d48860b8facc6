"""Who may supervise a thesis, how many each has already, and assigning them."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from portal.engine.message import say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.theses import Supervision, Thesis
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import current_faculty
from portal.services.people import active_lecturers
from portal.services.theses.approvals import follow_change
from portal.services.theses.loading import thesis_to_manage
from portal.services.theses.progress import has_graduated
from portal.services.theses.telling import tell, tell_student
from portal.services.theses.waiting import is_current
from portal.services.transaction import transaction


@dataclass(frozen=True)
class Candidate:
    lecturer: Lecturer
    load: int  # theses under way, this one aside
    wish: int | None  # 1 for the student's first wish
    shared_fields: list[str]

    @property
    def is_full(self) -> bool:
        return self.lecturer.quota is not None and self.load >= self.lecturer.quota


def possible_supervisors(student: Student) -> list[Lecturer]:
    """Those whom a student can wish for: the faculty's own, who serve their programme."""
    code = student.programme.code if student.programme else None
    return [
        lecturer
        for lecturer in active_lecturers()
        if not lecturer.outside and (code is None or not lecturer.programmes or code in lecturer.programmes)
    ]


def chosen_lecturers(ids: Sequence[int], possible: Sequence[Lecturer], field: str) -> list[Lecturer]:
    """An id of 0 is a place left empty. A refusal names its place: `wish_2`."""
    by_id = {lecturer.id: lecturer for lecturer in possible}
    for place, each in enumerate(ids):
        if each and each not in by_id:
            raise RefusedError(say("Choose a lecturer from the list."), field=f"{field}_{place + 1}")
        if each and each in ids[:place]:
            raise RefusedError(say("This lecturer is chosen twice."), field=f"{field}_{place + 1}")
    return [by_id[each] for each in ids if each]


def places_for(thesis: Thesis | None) -> int:
    return max(current_faculty().supervisors, len(thesis.supervisions) if thesis else 0, 1)


def candidates_for(thesis: Thesis) -> list[Candidate]:
    """Wishes first, then those with room, the closest in field, and the least loaded."""
    counts = (
        select(Supervision.lecturer_id, func.count())
        .join(Thesis)
        .where(is_current(), ~has_graduated(), Thesis.id != thesis.id)
        .group_by(Supervision.lecturer_id)
    )
    loads = {lecturer_id: load for lecturer_id, load in db.session.execute(counts)}  # noqa: C416
    wishes = {wish.lecturer_id: place for place, wish in enumerate(thesis.wishes, 1)}
    candidates = [
        Candidate(
            lecturer,
            loads.get(lecturer.id, 0),
            wishes.get(lecturer.id),
            [field for field in lecturer.expertise if field in thesis.fields],
        )
        for lecturer in dict.fromkeys([*active_lecturers(), *thesis.supervisors])
    ]
    usual = set(possible_supervisors(thesis.student))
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
    with transaction():
        thesis = thesis_to_manage(user, thesis_id)
        candidates, before = candidates_for(thesis), thesis.supervisors
        chosen = chosen_lecturers(lecturer_ids, [each.lecturer for each in candidates], "supervisor")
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
        tell_student(user, thesis, say("You are supervised by {names}", names=series(names, "; ")))
        tell(user, added, say("You now supervise {student}.", student=student), f"/theses/{thesis.id}")
        dropped = [lecturer for lecturer in before if lecturer not in chosen]
        tell(user, dropped, say("You no longer supervise {student}.", student=student), "/supervision")
        follow_change(user, thesis, approve_again=False)
