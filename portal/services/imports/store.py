"""Stores what was read. The caller holds the transaction, and undoes it if this refuses."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.plans import Plan, Round, Semester
from portal.services.bookings.clashes import describe_clashes
from portal.services.bookings.consequences import (
    collecting_consequences,
    is_in_unfinished_plan,
    is_placed_in,
    watching_agendas,
)
from portal.services.common.access import is_staff, may_manage, may_open_round, may_take_part
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import current_faculty
from portal.services.drafts.obstacles import find_obstacles
from portal.services.imports import plans
from portal.services.imports.activities import ImportGroups, store_classes, store_defenses, store_memberships
from portal.services.imports.changes import ImportChanges
from portal.services.imports.checking import check_tables
from portal.services.imports.destination import Destination
from portal.services.imports.matching import match_codes, match_courses, read_stored_activities
from portal.services.imports.plans import store_members
from portal.services.imports.records import REGISTER_TERMS, RegisterWriter, store_records
from portal.services.imports.run import ImportRun
from portal.services.imports.schedule import fit_meetings, store_schedule
from portal.services.imports.spellings import match_spellings
from portal.services.imports.times import store_availability, store_pins
from portal.services.plans.editing import keeping_pins
from portal.services.plans.kinds import kind_of
from portal.services.plans.versions import find_published
from portal.services.teaching.week import check_semester_days
from portal.tables.checks.structure import check_duplicates
from portal.tables.faults import BadInputError, Place
from portal.tables.reading import Reading
from portal.tables.rows import Tables


@dataclass(frozen=True)
class StoredImport:
    changes: ImportChanges
    notes: list[Message]
    plan: Plan | None = None
    clashes: list[Message] = field(default_factory=list)  # of the schedule that came along
    consequences: list[Message] = field(default_factory=list)  # for what is published


def store_import(user: User, reading: Reading, to: Destination) -> StoredImport:
    """Stores a reading. Raises `BadInputError` for faults in the files, and `RefusedError` for the rest."""
    require(is_staff(user) and (not to.plan or may_take_part(user, to.plan)))
    require(bool(to.plan) or not to.kind or may_open_round(user, to.programme))
    watched = is_in_unfinished_plan() | is_placed_in(to.plan) if to.plan else is_in_unfinished_plan()
    with collecting_consequences() as consequences, watching_agendas(watched):
        stored = _store(ImportRun(user, reading, to))
    return replace(stored, consequences=consequences)


def _store(run: ImportRun) -> StoredImport:
    user, reading, to = run.user, run.reading, run.to
    with db.session.no_autoflush:
        match_courses(run)
        match_spellings(run)
        if to.plan:
            match_codes(run, to.plan)
        if not to.kind:
            _check_records_only(run)
        tables = check_tables(run) if to.kind else None
        writers = store_records(run)
    run.findings.raise_faults()
    db.session.flush()
    stored = _store_plan(run, tables, writers) if tables else StoredImport(run.changes, run.findings.notes)
    added, changed = run.changes.added, run.changes.changed
    files = ", ".join(dict.fromkeys(sheet.place.file for sheet in reading.sheets if sheet.table))
    if stored.plan and (added or changed):
        audit(user, "plan.import", stored.plan, files=files, added=added, changed=changed)
    elif added or changed:
        audit(user, "record.import", current_faculty(), files=files, added=added, changed=changed)
    return stored


def faults_to_refusal(error: BadInputError) -> RefusedError:
    message = say("Nothing was stored. Correct these in your files, then upload them again.")
    return RefusedError(message, [*(fault.message for fault in error.faults), *error.notes])


def _check_records_only(run: ImportRun) -> None:
    findings = run.findings
    if not findings.faults:
        check_duplicates(run.tables, findings)
    if not (findings.faults or any(map(run.has, run.tables))):
        findings.fault(Place(), say("No table with rows was recognised in these files."))
    for name in run.tables.keys() - REGISTER_TERMS.keys():
        cause = say("This belongs in a semester or an exam round, and you have none for it. Start one first.")
        findings.fault(run.tables[name].place, cause)
    for name, column in (("students", "groups"), ("lecturers", "served")):
        if any(row.has(column) for row in run.tables.get(name, ())):
            remark = say("This column belongs to one schedule. None is chosen, so it is ignored.")
            findings.note(run.tables[name].place, remark, column)
    findings.raise_faults()


def _store_plan(run: ImportRun, tables: Tables, writers: dict[str, RegisterWriter]) -> StoredImport:
    if run.to.days:
        check_semester_days(*run.to.days)
    plan = run.to.plan or plans.create_imported_plan(run, tables)
    activities = read_stored_activities(plan)
    with _keeping_promises(run.to.plan), db.session.no_autoflush:
        plans.store_settings(run, plan, tables.settings)
        _store_slots(run, plan, tables, activities)
        store_members(run, plan, tables, writers)
        if not may_manage(run.user, plan) and run.changes.touches("settings", "periods", "members"):
            message = say("Only the office can change this semester's days, periods, rules and rooms.")
            raise RefusedError(message)
        _store_activities(run, plan, tables, activities)
        db.session.expire_all()  # ordered collections are read again as they are stored
    draft = store_schedule(run, plan) if run.has("schedule") else None
    if not run.to.plan:
        assumed = [plans.describe_assumed_days(plan)] if run.to.days_assumed else []
        plan.notes = [note.to_json() for note in assumed + run.findings.notes]
    if run.changes.touches("sessions"):
        kind_of(plan).gather_activities(run.user, plan)
    return StoredImport(run.changes, run.findings.notes, plan, find_obstacles(draft) if draft else [])


def _store_slots(run: ImportRun, plan: Plan, tables: Tables, activities: dict[str, Activity]) -> None:
    """Stores sessions or periods. Made-up periods replace stored ones only if no other class needs those."""
    if isinstance(plan, Round):
        plans.store_sessions(run, plan, tables)
    elif isinstance(plan, Semester) and run.has("periods"):
        given = {cells["id"] for _, cells in run.rows("classes")}
        others = any(code not in given and not each.archived for code, each in activities.items())
        replacing = run.lists("periods") or (not others and may_manage(run.user, plan))
        plans.store_periods(run, plan, tables, replacing=replacing)
        if not replacing and run.has("classes"):
            fit_meetings(run, plan)


def _store_activities(run: ImportRun, plan: Plan, tables: Tables, activities: dict[str, Activity]) -> None:
    """Stores classes and exams with their groups, availability and pins. `activities` gains the new ones."""
    groups = ImportGroups(run, plan)
    store_classes(run, plan, activities, groups)
    store_defenses(run, plan, activities)
    run.findings.raise_faults()
    store_memberships(run, groups)
    db.session.flush()
    store_availability(run, plan, tables, groups, activities)
    store_pins(run, plan, tables, activities)
    run.findings.raise_faults()
    db.session.flush()


@contextmanager
def _keeping_promises(plan: Plan | None) -> Iterator[None]:
    """Refuses changes that break a pin, or whose dates or group members double-book what is published."""
    if plan is None:
        yield
        return
    published = find_published(plan)
    before = list(describe_clashes(published)) if published else []
    with keeping_pins(plan):
        yield
    if published and (clashes := [each for each in describe_clashes(published) if each not in before]):
        raise RefusedError(say("This would clash with another published schedule."), clashes)
