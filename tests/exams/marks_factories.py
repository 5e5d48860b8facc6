"""Published exams, marks and revisions for tests, with no search. They need the `app` fixture."""

from datetime import timedelta
from decimal import Decimal

from portal.models.activities import Defense
from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.versions import Placement, Seat, Version
from portal.services.common.faculty import today
from portal.services.common.transaction import transaction
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.exams.marks import give_marks, list_criteria, load_exam
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.requirements import attach_documents, keep_documents
from portal.services.exams.results import answer_revision, close_exam, find_aftermath, hand_in_revision
from tests.exams.thesis_factories import PDF, bare_round, coded, registration


def held_exam(thesis, examiners=("D3", "D4"), days_ago=0, stage=None, state="published"):
    """A registration's defense, at 08:00 in a round of its own. The first examiner chairs."""
    day = today() - timedelta(days=days_ago)
    exam_round = bare_round(f"Round of {thesis.student.code}", day, None)
    registered = registration(thesis, exam_round, "verified", stage)
    registered.defense = defense = Defense(
        plan=exam_round,
        code="U1",
        thesis=thesis,
        stage=registered.stage,
        title=thesis.title,
        programme=thesis.student.programme,
    )
    db.session.commit()
    panel = [coded(Lecturer, code) for code in examiners]
    seats = [Seat(lecturer=each, role="supervisor") for each in thesis.supervisors]
    seats += [Seat(lecturer=each, role="examiner", chairs=each is panel[0]) for each in panel]
    version = Version(
        plan=exam_round,
        state="draft",
        placements=[Placement(activity=defense, day=day.isoformat(), start=480, end=570, seats=seats)],
        **{"optimal": True, "ending": "proof", "placed": 1, "total": 1, "cost": 0, "compromises": []},
    )
    db.session.add(version)
    db.session.commit()
    if state == "published":
        version.state, version.number, version.published_at = "published", 1, utc_now()
        db.session.commit()
    return defense


def marked(office, defense, score=80, notes="", only=None):
    """The office enters one score on every criterion, for the whole panel or `only` those codes."""
    exam = load_exam(office, defense.id)
    scores = {measure.criterion: Decimal(str(score)) for measure in list_criteria(exam)}
    for member in [seat.lecturer for seat in exam.panel]:
        if only is None or member.code in only:
            give_marks(office, defense.id, member.id, scores, notes)
    return defense


def closed(office, defense, outcome="passed", score=80):
    marked(office, defense, score, "Redraw figure 2." if "revision" in outcome else "")
    return close_exam(office, defense.id, outcome)


def signed_off(office, defense):
    """Hands in a revision of an exam that was closed with one, and signs it for everyone."""
    revision = hand_in_revision(office, defense.id, PDF)
    for signer in find_aftermath(defense).signers:
        answer_revision(office, revision.id, signer.lecturer.id, accepted=True)
    return revision


def exam_with_document(thesis, student, state):
    """Everything in it has the id 1. D3 and D4 examine."""
    log_meeting(student, thesis.id, SupervisionMeeting(thesis.supervisors[0].id, today(), "Method"))
    defense = held_exam(thesis, state=state)
    keep_documents(student, thesis.id, defense.stage, {defense.stage.documents[0].id: PDF})
    with transaction():
        attach_documents(read_thesis_progress(thesis).registration)
    return defense
