"""Fills a demo database. Its schedules are made by the engine and published like any other."""

from datetime import date, timedelta

from babel.dates import format_date
from sqlalchemy import delete, select
from werkzeug.security import generate_password_hash

from portal.documents.pdf.frame import Official
from portal.engine.solve import Options, solve
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.availability import Availability
from portal.models.database import any_row, db
from portal.models.faculty import Lecturer, Programme
from portal.models.notices import Notice
from portal.models.plans import ExamSession, Plan, Round
from portal.models.theses import Thesis
from portal.models.versions import Version
from portal.services.admin.demo import people, schedules
from portal.services.admin.demo.theses import (
    IN_OPEN_ROUND,
    Cast,
    Story,
    add_demo_registration,
    add_demo_result,
    add_theses,
    make_stories,
)
from portal.services.bookings.agenda import list_lecturer_duties
from portal.services.common.dates import read_holidays, store_coming_holidays
from portal.services.common.faculty import claim_database, current_faculty, list_active_stages, today
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_problem
from portal.services.drafts.saving import save_draft
from portal.services.exams import rounds
from portal.services.exams.candidates import enter_registrations, list_round_candidates
from portal.services.exams.progress import settle_graduation
from portal.services.imports.preview import import_case
from portal.services.outputs.papers.numbering import set_numbering
from portal.services.outputs.papers.stationery import set_letterhead, set_signer
from portal.services.plans.members import name_lecturers
from portal.services.scheduling.publishing import publish
from portal.services.teaching.semesters import load_semester, make_semester_name
from portal.tables.export import table_files
from portal.tables.rows import Tables

ACCOUNTS = ("office", "lecturer", "student")
_SECONDS_A_SOLVE = 1
_EVENING = 17 * 60 + 30  # after the last class
_ATTEMPTS = 3
_SESSIONS_NEEDED = 20  # a week with fewer is mostly holidays


def fill_demo(password: str, scale: int = 1) -> None:
    """Fills an empty database with the demo. A filled one keeps its data, and takes the new password."""
    claim_database(demo=True)
    with transaction():
        if not any_row(Plan):
            _fill(scale)
        password_hash = generate_password_hash(password)
        for account in db.session.scalars(select(User).where(User.username.in_(ACCOUNTS))):
            account.password_hash = password_hash


def _fill(scale: int) -> None:
    day = today()
    current_faculty().name = "Fakultas Sains dan Teknik, Universitas Contoh"
    cast = Cast()
    store_coming_holidays()
    add_stationery(cast.office)
    units = list(people.make_units(day, scale))
    db.session.add_all(Programme(code=unit.code, name=unit.name) for unit in units)
    month = _find_open_month()
    classes = schedules.build_demo_semester(units, day, until=rounds.build_usual_terms(month).grid.last_day)
    running = load_semester(cast.office, _publish(cast, classes, make_semester_name(day), scale).plan_id)
    stories = [story for unit in units for story in make_stories(unit)]
    theses = add_theses(cast, stories, day)
    holidays = read_holidays(day - timedelta(70), day + timedelta(40))
    stages = [each.code for each in list_active_stages()]
    for make in (schedules.build_last_round, schedules.build_current_round):
        db.session.execute(delete(Notice))  # old news
        tables = make(units, stories, stages, schedules.WorkingDays(day, holidays))
        name = f"Ujian skripsi mulai {format_date(tables.sessions[0].date, 'long', 'id')}"
        _hold(cast, _publish(cast, tables, name, scale), theses)
    first = theses[stories[0]]
    schedules.follow_faculty(running)
    schedules.prepare_next_semester(cast, running, silent=first.supervisors[0].code)
    _make_all_fit(_open_next_round(cast, month, theses), scale)
    cast[first.supervisors[0]].username, cast[first.student].username = "lecturer", "student"
    schedules.add_refusal(cast)
    schedules.add_make_up(cast, first.supervisors[0])


def _find_open_month() -> date:
    month = rounds.find_month_to_open()
    while len(rounds.build_usual_terms(month).sessions) < _SESSIONS_NEEDED:
        month = rounds.add_months(month, 1)
    return month


def _publish(cast: Cast, tables: Tables, name: str, scale: int) -> Version:
    """Imports the tables as a plan, generates its schedule and publishes that."""
    plan = import_case(cast.office, name, table_files(tables).items())
    plan.notes = []  # they are about an import
    schedule = solve(read_problem(plan), Options(time_limit=_SECONDS_A_SOLVE * scale))
    if schedule.unplaced:  # a very busy machine, or classes that leave two supervisors no session in common
        if isinstance(plan, Round):
            days = sorted({each.day for each in plan.sessions})
            plan.sessions += [ExamSession(day=day, start=_EVENING, end=_EVENING + 90) for day in days]
            db.session.flush()
            db.session.expire(plan, ["sessions"])
        schedule = solve(read_problem(plan), Options(first=True))
    draft = save_draft(plan.whole, schedule)
    db.session.flush()
    publish(cast.office, plan.whole, draft.id)
    return draft


def _hold(cast: Cast, version: Version, theses: dict[Story, Thesis]) -> None:
    """Turns an imported round into one with registrations and results.

    It starts as an import because only an imported round can be generated in the past.
    """
    plan, stories = (
        rounds.load_round(cast.office, version.plan_id),
        {thesis: story for story, thesis in theses.items()},
    )
    # Before it has a deadline, or it would be the last round and copy its own rooms.
    plan.unused_rooms = sorted(rounds.build_usual_terms(plan.first_day).unused_rooms)
    plan.deadline = plan.first_day - timedelta(7)
    plan.lecturers, plan.rooms = [], []
    for exam in version.placements:
        defense = exam.activity
        assert isinstance(defense, Defense) and defense.thesis and defense.stage
        story = stories[defense.thesis]
        registration = add_demo_registration(
            cast, story, defense.thesis, defense.stage, plan, plan.first_day - timedelta(9)
        )
        registration.defense = defense
        with_revision = int(story.student) % 3 == 1
        if story.plot != "scheduled" and add_demo_result(cast, story, exam, with_revision=with_revision):
            registration.state = "examined"
            settle_graduation(defense.thesis)


def _open_next_round(cast: Cast, month: date, theses: dict[Story, Thesis]) -> Round:
    plan, stages, day = (
        rounds.open_round(cast.office, rounds.build_usual_terms(month)),
        list_active_stages(),
        today() - timedelta(2),
    )
    registrations = [
        add_demo_registration(cast, story, thesis, stages[story.stage], plan, day)
        for story, thesis in theses.items()
        if story.plot in IN_OPEN_ROUND
    ]
    enter_registrations(plan, [each for each in registrations if each.state == "verified"])
    for number, lecturer in enumerate(db.session.scalars(select(Lecturer).order_by(Lecturer.id)).all()[5::6]):
        busy = {duty.day for duty in list_lecturer_duties(lecturer)}  # away then, they would be absent
        week = (plan.first_day + timedelta((number + offset) % 5) for offset in range(5))
        if away := next((each for each in week if each not in busy), None):
            db.session.add(Availability(lecturer=lecturer, days=[away.isoformat()]))
    db.session.add(
        Lecturer(code="LUAR-01", name="Dr. Ir. Surya Atmaja, M.T.", note="Institut Contoh", outside=True)
    )
    return plan


def _make_all_fit(plan: Round, scale: int) -> None:
    """Opens the seats of exams that do not fit, as by hand: a kept panel may share no free session."""
    exams = {each.defense.code: each.defense for each in list_round_candidates(plan) if each.defense}
    for _ in range(_ATTEMPTS):
        schedule = solve(read_problem(plan), Options(time_limit=_SECONDS_A_SOLVE * scale, first=True))
        if not schedule.unplaced:
            return
        for each in schedule.unplaced:
            exams[each.id].examiners_by_hand = True
            name_lecturers(exams[each.id], {"examiner": []})


def add_stationery(office: User) -> None:
    set_letterhead(
        office,
        lines="YAYASAN PENDIDIKAN CONTOH\nUNIVERSITAS CONTOH\nFAKULTAS SAINS DAN TEKNIK",
        address="Jalan Contoh No. 1, Kota Contoh 00000 (data rekaan)\n"
        "Telepon (000) 000000, laman fst.contoh.example, pos-el fst@contoh.example",
        city="Kota Contoh",
    )
    dean = Official("Dr. Ratna Contoh, S.T., M.T.", "00000000 000000 0 000", "Wakil Dekan Bidang Akademik")
    set_signer(office, None, dean)
    set_numbering(office, "{nomor}/UC.1/PP/{bulan_romawi}/{tahun}", "123", yearly=True)
