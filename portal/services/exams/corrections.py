"""Sets right the record of an exam that is not yet closed: who really sat, and marks given by mistake."""

from portal import page_paths
from portal.messages import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.versions import Placement, Seat
from portal.services.bookings.clashes import describe_clashes
from portal.services.bookings.consequences import note_consequence
from portal.services.common.access import manages_exam
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import list_active_lecturers
from portal.services.common.transaction import transaction
from portal.services.drafts.saving import mark_published
from portal.services.exams.chairs import appoint_chairs
from portal.services.exams.marks import ExamMarking, load_exam, refuse_unless_open
from portal.services.exams.panels import is_held, list_exam_placements
from portal.services.exams.theses import tell_others
from portal.services.plans.versions import copy_version


def list_possible_substitutes(exam: ExamMarking) -> list[Lecturer]:
    """Lists who may have sat in a member's place: anyone who is not on the panel. Empty until it is held."""
    lecturers = list_active_lecturers() if is_held(exam.defense) else []
    return [each for each in lecturers if not exam.member(each.id)]


def seat_substitute(user: User, defense_id: int, leaving_id: int, arriving_id: int) -> None:
    """Gives a member's seat at a held exam to whoever sat in it, and publishes that. A repeat does nothing.

    It records what happened, so no rule of the round refuses it.
    """
    with transaction():
        exam = _load_open_exam(user, defense_id)
        defense, leaving = exam.defense, exam.member(leaving_id)
        if leaving is None and exam.member(arriving_id):
            return
        if not is_held(defense):
            raise RefusedError(say("This exam has not begun. Record the lecturer's absence instead."))
        if leaving is None or leaving not in exam.unmarked:
            raise RefusedError(say("Choose a member of the panel who has given no marks."), field="leaving")
        arriving = next((each for each in list_possible_substitutes(exam) if each.id == arriving_id), None)
        if arriving is None:
            raise RefusedError(say("Choose a lecturer who is not on the panel."), field="arriving")
        student, published = defense.label, exam.placement.version
        if arriving in defense.lecturers_as("excluded"):
            note_consequence(say("{name} was excluded from this panel.", name=arriving.label))
        known = list(describe_clashes(published))
        drafted = [each for each in list_exam_placements(defense) if each.version.state == "draft"]
        successor = copy_version(published)
        for place in (*drafted, *(each for each in successor.placements if each.activity is defense)):
            _swap_seat(place, leaving, arriving)
        successor.optimal, successor.bound, successor.ending = False, None, "edited"
        mark_published(successor, published)
        note_consequence(*(each for each in describe_clashes(successor) if each not in known))
        audit(user, "absence.replace", defense, leaving=leaving.label, arriving=arriving.label)
        news = say(
            "{arriving} sat in place of {leaving} at the exam of {student}.",
            arriving=arriving.label,
            leaving=leaving.label,
            student=student,
        )
        present = [*(seat.lecturer for seat in load_exam(user, defense_id).panel), defense.student]
        tell_others(user, filter(None, present), news, page_paths.EXAM.format(defense_id))
        tell_others(user, [leaving], news, page_paths.AGENDA)


def _swap_seat(place: Placement, leaving: Lecturer, arriving: Lecturer) -> None:
    """Only the exam's own supervisor sits as one. A chair who left is appointed anew."""
    was_chair = place.chair is leaving
    role = "supervisor" if arriving in place.activity.lecturers_as("supervisor") else "examiner"
    staying = [seat for seat in place.seats if seat.lecturer not in (leaving, arriving)]
    with db.session.no_autoflush:
        place.seats = [*staying, Seat(lecturer=arriving, role=role, chairs=False)]
        if was_chair:
            appoint_chairs(place.activity.plan, [place], {place.activity.code: arriving})


def remove_marks(user: User, defense_id: int, lecturer_id: int, reason: str) -> None:
    """Removes one member's marks, given by mistake. The audit trail keeps them."""
    with transaction():
        exam = _load_open_exam(user, defense_id)
        if (member := exam.member(lecturer_id)) is None:
            raise RefusedError(say("Choose a lecturer from the list."), field="member")
        if (sheet := exam.sheets.get(member.id)) is None:
            return
        if not reason.strip():
            raise RefusedError(say("Say why the marks are removed."), field="reason")
        scores = [mark.score for mark in sheet.marks]
        audit(user, "marks.remove", exam.defense, member=member.label, marks=scores, reason=reason)
        db.session.delete(sheet)
        news = say(
            "{who} removed your marks for {student}: {reason}",
            who=user.label,
            student=exam.defense.label,
            reason=reason,
        )
        tell_others(user, [member], news, page_paths.EXAM.format(defense_id))


def _load_open_exam(user: User, defense_id: int) -> ExamMarking:
    exam = load_exam(user, defense_id)
    require(manages_exam(user, exam.defense))
    refuse_unless_open(exam)
    return exam
