"""One programme with a row of every kind, markup in all its texts, and people from outside it."""

from dataclasses import dataclass, replace
from datetime import date

from sqlalchemy import select, update

from portal.documents.pdf.frame import Official
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.availability import Availability, Pin
from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Course, Holiday, Lecturer, Programme, Room, Student
from portal.models.groups import Group
from portal.models.letters import Letter
from portal.models.registrations import Document
from portal.models.supervision_logs import SupervisionLog
from portal.services.accounts.links import _hash, make_password_link
from portal.services.bookings.away import mark_away
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.requirements import attach_documents, keep_documents
from portal.services.exams.results import close_exam, hand_in_revision
from portal.services.outputs.calendars import make_feed_token
from portal.services.outputs.papers.letters import issue_letters
from portal.services.outputs.papers.stationery import set_letterhead, set_signer
from portal.services.plans.versions import find_published
from portal.services.scheduling.fixes import ask_for_fixes
from portal.services.teaching.scenarios import ScenarioTerms, add_scenario
from portal.services.teaching.surveys import open_survey
from tests import factories
from tests.bookings.absences.cases import EXAM, LESSONS, MONDAY, ROUND, SEMESTER, put_out, stored_draft
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import PDF, coded, registration, supervised_thesis, verified_registration
from tests.factories import by_code
from tests.imports.import_factories import pending_import
from tests.teaching.semester_factories import started_semester

MARKUP = "javascript:\"'><x-m onx=1>"
SECRET = "Unpublished"  # in every student's name, and in every title and note


@dataclass
class Faculty:
    owners: dict[str, User]  # between them they reach every route
    outsiders: dict[str, User]
    values: dict[str, list]  # for each argument in the route map, or `blueprint.argument`
    own_plan: int  # of the coordinator from outside
    sent: dict[tuple, dict]  # where no page shows it: by the start of an endpoint, and by plan


def make_faculty(settings):
    root, ours = factories.user("root", "administrator"), coded(Programme, "P1")
    current_faculty().hallway_screen = True
    semester = factories.semester(root, **SEMESTER | {"students": "student,groups\nS2,1A\nS8,1B"})
    uploaded = factories.exam_round(root, **ROUND | {"sessions": ROUND["sessions"].replace("-09", "-10")})
    coming = factories.open_round(day=date(2091, 2, 5), programme=ours)
    closed, held, asking, verified, ready = (supervised_thesis(f"S{number}") for number in range(2, 7))
    untitled = supervised_thesis("S7", supervisors=())
    semester.programme = uploaded.programme = ours
    db.session.add(Holiday(day=date(2091, 3, 1), name="Libur"))
    for model in (Student, Course, Activity):
        db.session.execute(update(model).values(programme_id=ours.id))
    for model in (Lecturer, Room):
        db.session.execute(update(model).values(programmes=["P1"]))
    _mark("name", "title")
    student, lecturer = factories.user("s2", student="S2"), factories.user("d1", lecturer="D1")
    first, room = lecturer.lecturer, by_code(Room, "R1")

    put_out(root, uploaded, EXAM)
    put_out(root, semester, *(replace(each, start=600, end=660) for each in LESSONS))
    draft, lesson = (
        stored_draft(semester, LESSONS[0]),
        find_published(semester).placements[0].activity,
    )
    exam = find_published(uploaded).placements[0].activity
    mark_away(root, first, (MONDAY, MONDAY))
    pin = Pin(activity=find_published(semester).placements[1].activity, day="Mon", start=540)
    closing = Availability(plan=semester, room=room, days=["Tue"], end=480)
    exam_draft = stored_draft(uploaded, EXAM)
    db.session.add_all([pin, closing])
    db.session.commit()
    open_survey(root, semester, semester.last_day)
    scenario, job = (
        add_scenario(root, semester, ScenarioTerms(MARKUP), "key"),
        ask_for_fixes(root, semester.whole),
    )
    job.state = "done"

    note = f"{SECRET} {MARKUP}"
    done, sitting = held_exam(closed, days_ago=1), held_exam(held)
    done.plan.programme = sitting.plan.programme = ours
    close_exam(root, marked(root, done, 73.25, note).id, "minor_revision", note=note)
    revision = hand_in_revision(student, done.id, PDF)
    asked, candidate = (
        registration(asking, coming, "with_supervisors"),
        verified_registration(verified, coming),
    )
    log_meeting(factories.user("s4", student="S4"), asking.id, SupervisionMeeting(first.id, today(), note))
    keep_documents(root, asking.id, asked.stage, {asked.stage.documents[0].id: PDF})
    with transaction():
        attach_documents(read_thesis_progress(asking).registration)
    set_letterhead(root, MARKUP, MARKUP, MARKUP)
    set_signer(root, None, Official(MARKUP, MARKUP, MARKUP))
    letter = issue_letters(root, defense_id=done.id, kind="minutes")[0]
    pending = pending_import(
        root, [(f"{MARKUP}.csv", f"lecturer,name,x\nD20,{MARKUP},1".encode())], "lecturers"
    )

    with transaction():  # the same secrets in every test, so that one walk's addresses serve the next
        lecturer.calendar_key = "key"
        db.session.execute(update(Letter).values(token="letter"))
        for account, token in ((student, "activate"), (None, "setup")):
            links = Base.metadata.tables["activation_links"]
            made = links.c.token_hash == _hash(make_password_link(account))
            db.session.flush()
            db.session.execute(update(links).where(made).values(token_hash=_hash(token)))

    values = {
        "plan_id": [semester.id, coming.id, uploaded.id],
        "programme_parts.plan_id": [started_semester(root, MARKUP).id],
        "version_id": [draft.id, find_published(uploaded).id],
        "activity_id": [lesson.id, exam.id],
        "class_id": [lesson.id],
        "exam_id": [candidate.defense_id],
        "defense_id": [done.id, sitting.id],
        "thesis_id": [closed.id, ready.id, untitled.id],
        "student_id": [ready.student_id],
        "lecturer_id": [first.id],
        "programme_id": [ours.id],
        "registration_id": [asked.id],
        "stage_id": [asked.stage_id],
        "revision_id": [revision.id],
        "letter_id": [letter.id],
        "import_id": [pending.id],
        "scenario_id": [scenario.id],
        "job_id": [job.id],
        "away.row_id": [_first(Availability)],
        "row_id": [pin.id, closing.id],
        "log_id": [_first(SupervisionLog)],
        "document_id": [_first(Document)],
        "group_id": [_first(Group)],
        "person_id": [1],
        "record_id": [1],
        "day": [MONDAY.isoformat()],
        "start": [480, 600],
        "place": [0],
        "filename": ["portal.css", "css/bootstrap.min.css"],
        "calendars.token": [make_feed_token(lecturer, settings)],
        "token": ["letter", "activate", "setup"],
    }
    on_board = {
        "seen": draft.fingerprint,
        "card": "Mon 480 R1 K1",
        "day": "Tue",
        "start": "540",
        "room": "R1",
    }
    on_panel = {
        "seen": exam_draft.fingerprint,
        "card": "2091-01-08 480 R1 U1",
        "leaving": "D2",
        "arriving": "D5",
    }
    sent = {
        ("board", semester.id): on_board,
        ("board", uploaded.id): on_panel,
        ("versions.comparison", semester.id): {"old": find_published(semester).id, "new": draft.id},
        ("scenarios.ask_wish", semester.id): {"lecturer": first.id},
        ("outbox.ticked", None): {"action": "retry", "ids": 1},
    }
    theirs = coded(Programme, "P2")
    coded(Lecturer, "X1", programmes=["P2"])
    coded(Student, "X2", programme=ours)
    outsiders = {
        "student": factories.user("x2", student="X2"),
        "lecturer": factories.user("x1", lecturer="X1"),
        "coordinator": factories.user("x3", "coordinator", programme=theirs),
    }
    own_plan = started_semester(root, "Theirs", theirs).id
    return Faculty(
        {"root": root, "lecturer": lecturer, "student": student}, outsiders, values, own_plan, sent
    )


def _first(model):
    return db.session.scalar(select(model.id).order_by(model.id).limit(1))


def _mark(*names):
    for table in Base.metadata.sorted_tables:
        for column in (each for each in table.columns if each.name in names):
            secret = SECRET if table.name == "students" or column.name == "title" else ""
            db.session.execute(update(table).values({column: column + f" {secret} {MARKUP}"}))
    db.session.commit()
