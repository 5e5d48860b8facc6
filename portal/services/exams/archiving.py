"""What archiving a student or a thesis does to registrations and exams, and how restoring undoes it."""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, select

from portal import page_paths
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Student
from portal.models.plans import Plan, Round
from portal.models.registrations import ENDED, Registration
from portal.models.results import Result
from portal.models.set_aside import SetAside
from portal.models.theses import Thesis
from portal.models.versions import Placement
from portal.services.bookings.consequences import note_consequence
from portal.services.common.access import may_decide
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import is_finished, now
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.services.drafts.announcing import describe_place, notify_affected
from portal.services.drafts.history import note_change
from portal.services.drafts.obstacles import describe_outdated
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.saving import mark_published
from portal.services.exams.candidates import cancel_exams, enter_registration
from portal.services.exams.panels import is_held
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.published import find_exam_placement, list_held_exams, update_round_span
from portal.services.exams.registrations import follow_thesis_change, has_been_held, withdraw_registration
from portal.services.exams.requirements import attach_documents, describe_wrong_stage
from portal.services.exams.theses import find_current_thesis, load_thesis, tell_others, tell_student
from portal.services.plans.members import list_activities
from portal.services.plans.placements import copy_placement, get_exam_start, version_to_engine
from portal.services.plans.versions import copy_version, find_draft, find_published, reprice_version


def withdraw_student(user: User, student: Student) -> None:
    """Withdraws a student's registrations and cancels their coming exams, in the caller's transaction.

    An exam that has been held stays, for its panel to mark and close.
    """
    theses = select(Thesis.id).where(Thesis.student_id == student.id)
    under_way = Registration.thesis_id.in_(theses), Registration.state.not_in(ENDED)
    for each in db.session.scalars(select(Registration).where(*under_way).order_by(Registration.id)).all():
        if has_been_held(each):
            continue
        names = {"student": student.label, "stage": each.stage.label}
        note_consequence(say("The registration of {student} for {stage} is withdrawn.", **names))
        _set_aside(student, each.defense, each)
        returned = each.note, each.decided_for
        withdraw_registration(user, each.id)
        each.note, each.decided_for = returned
    _take_out_coming(student, Defense.thesis_id.in_(theses))


def set_thesis_archived(user: User, thesis_id: int, archived: bool) -> list[Message]:
    """Archives or restores a thesis, and returns what a restore brought back.

    Its history stays, and the student's next title starts from the first stage.
    """
    with transaction():
        thesis = load_thesis(user, thesis_id)
        require(may_decide(user, thesis.student))
        if thesis.archived == archived:
            return []
        student = thesis.student
        names = {"student": student.label, "title": thesis.title}
        if archived:
            if (under_way := read_thesis_progress(thesis).registration) and has_been_held(under_way):
                raise RefusedError(say("The exam has begun or has marks, so it waits to be closed."))
            if under_way:
                stage = under_way.stage.label
                raise RefusedError(say("Withdraw the registration for {stage} first.", stage=stage))
            _take_out_coming(student, Defense.thesis_id == thesis.id)
            news = say("The thesis of {student} is archived: {title}", **names)
        else:
            if find_current_thesis(student):
                raise RefusedError(say("This student has begun another thesis. Archive that one first."))
            news = say("The thesis of {student} is restored: {title}", **names)
        thesis.archived = archived
        audit(user, "thesis.archive" if archived else "thesis.restore", thesis, title=thesis.title)
        tell_student(user, thesis, news)
        tell_others(user, thesis.supervisors, news, page_paths.THESIS.format(thesis.id))
        return [] if archived or student.archived else list(reinstate_student(user, student))


def _take_out_coming(student: Student, which: ColumnElement[bool]) -> None:
    unclosed = which, ~Defense.archived, Defense.id.not_in(select(Result.defense_id))
    for exam in db.session.scalars(select(Defense).where(*unclosed).order_by(Defense.id)).all():
        if not (exam.plan.archived or is_finished(exam.plan) or is_held(exam)):
            _take_out(student, exam)


def cancel_exams_of_archived(plan: Plan) -> None:
    """Cancels the coming exams of students and theses that were archived while the round was."""
    held = {each.activity for each in list_held_exams(plan)}
    for exam in () if is_finished(plan) else list_activities(plan):
        if isinstance(exam, Defense) and exam.student and _is_left(exam) and exam not in held:
            _take_out(exam.student, exam)


def _is_left(exam: Defense) -> bool:
    return exam.thesis is not None and (exam.thesis.archived or exam.thesis.student.archived)


def _take_out(student: Student, exam: Defense) -> None:
    """Cancels an exam that came in an imported round, and so has no registration."""
    if _set_aside(student, exam).placement:
        notify(student, say("Your exam in “{plan}” is cancelled.", plan=exam.plan.name), page_paths.AGENDA)
    note_consequence(say("{student} is taken out of “{plan}”.", student=student.label, plan=exam.plan.name))
    cancel_exams(exam.plan, [exam])


def _set_aside(student: Student, exam: Defense | None, registration: Registration | None = None) -> SetAside:
    place, state = (
        find_exam_placement(exam.id) if exam else None,
        registration.state if registration else None,
    )
    kept = SetAside(
        student_id=student.id, registration=registration, state=state, defense=exam, placement=place
    )
    db.session.add(kept)
    return kept


def reinstate_student(user: User, student: Student) -> Iterator[Message]:
    """Brings back what `withdraw_student` took, as far as that is still possible, and yields what it did."""
    query = select(SetAside).filter_by(student_id=student.id).order_by(SetAside.id)
    for kept in db.session.scalars(query).all():
        if kept.registration:
            yield from _reinstate_registration(user, kept, kept.registration)
        elif kept.defense and _is_left(kept.defense):
            continue  # until its thesis is restored too
        elif (exam := kept.defense) and exam.archived and _is_open(exam.plan):
            exam.archived = False
            yield _place_again(user, exam, kept.placement)
        elif exam and exam.archived:
            yield say(
                "The exam of {student} stays cancelled: “{plan}” is over or archived.",
                student=student.label,
                plan=exam.plan.name,
            )
        db.session.delete(kept)


def _is_open(plan: Plan) -> bool:
    return not (plan.archived or is_finished(plan))


def _reinstate_registration(user: User, kept: SetAside, registration: Registration) -> Iterator[Message]:
    thesis, stage = registration.thesis, registration.stage
    names = {"student": thesis.student.label, "stage": stage.label}
    if not kept.state or thesis.archived or describe_wrong_stage(stage, thesis, read_thesis_progress(thesis)):
        yield say(
            "The registration of {student} for {stage} stays withdrawn: the thesis has moved on.", **names
        )
        return
    registration.state, registration.decided_by = kept.state, user
    attach_documents(registration)
    audit(user, "registration.reinstate", registration, stage=stage.label)
    news = say("The registration of {student} for {stage} is back.", **names)
    tell_others(user, [thesis.student, *thesis.supervisors], news, page_paths.THESIS.format(thesis.id))
    yield news
    if kept.state != "verified":
        follow_thesis_change(user, thesis, approve_again=False)
        return
    if kept.defense and _is_open(kept.defense.plan):
        kept.defense.archived, registration.defense = False, kept.defense
    db.session.flush()
    if exam := enter_registration(registration):
        yield _place_again(user, exam, kept.placement if exam is kept.defense else None)
    else:
        yield say("The exam of {student} waits for the next round to open.", student=thesis.student.label)


def _place_again(user: User, exam: Defense, former: Placement | None) -> Message:
    """Publishes an exam at its former place if that is still free, and says what became of it."""
    db.session.flush()
    if former and _publish_again(user, former):
        return say(
            "The exam of {student} is published again: {place}.",
            student=exam.label,
            place=describe_place(former),
        )
    names = {"student": exam.label, "plan": exam.plan.name}
    if former:
        return say("The former place of {student} no longer holds. Repair “{plan}” to find another.", **names)
    return say("{student} is a candidate of “{plan}”, and has no place in it yet.", **names)


def _publish_again(user: User, former: Placement) -> bool:
    plan = former.activity.plan
    published = find_published(plan)
    if not published or get_exam_start(former) <= now() or any(describe_outdated(former)):
        return False
    decided = {key: each for key, each in former.version.decisions.items() if key == str(former.activity_id)}
    surrounded, held = (
        read_surrounded_problem(plan.whole, decisions=published.decisions | decided),
        {each.activity.code for each in list_held_exams(plan)},
    )
    others = [each for each in version_to_engine(published) if each.id not in held]
    own = [each for each in version_to_engine(former.version) if each.id == former.activity.code]
    standing, verdict = surrounded.judge(others).faults, surrounded.judge(others + own)
    if any(fault not in standing for fault in verdict.faults):
        return False
    successor, draft = copy_version(published), find_draft(plan.whole)
    for version in filter(None, (successor, draft)):  # or publishing the draft would cancel it again
        known = [each.activity for each in version.placements] + [each.activity for each in version.left_out]
        if former.activity not in known:
            version.placements.append(copy_placement(former))
            version.decisions = version.decisions | decided
            version.placed, version.total = version.placed + 1, version.total + 1
    reprice_version(successor, verdict, "edited")
    if draft:
        note_change(user, draft, say("bring back the exam of {student}.", student=former.activity.label))
    notify_affected(plan, published, successor)
    mark_published(successor, published)
    assert isinstance(plan, Round)
    update_round_span(plan)
    return True
