"""Stores the plan itself: its settings, periods or sessions, and the lecturers and rooms that take part."""

from datetime import timedelta
from typing import Any

from portal.engine.problem import WEEKDAYS
from portal.engine.rules.catalogue import RULES
from portal.messages import Day, Message, say
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import ExamSession, Period, Plan, PlanLecturer, PlanRoom, Round, Semester
from portal.services.common.access import is_office
from portal.services.common.faculty import current_faculty, today
from portal.services.exams.published import update_round_span
from portal.services.exams.rounds import read_unused_rooms
from portal.services.imports.changes import ChangeEntry
from portal.services.imports.checking import list_mentions
from portal.services.imports.records import REGISTER_TERMS, RegisterWriter
from portal.services.imports.run import ImportRun
from portal.services.plans import members
from portal.services.teaching.semesters import make_usual_week
from portal.services.teaching.week import check_semester_days, format_spans, set_week_times
from portal.tables.rows import Settings, Tables


def create_imported_plan(run: ImportRun, tables: Tables) -> Plan:
    to, notes = run.to, run.findings.notes
    if to.days:
        # The office's semester is the whole faculty's, so that other programmes can join it.
        programme = None if is_office(run.user) else to.programme
        semester = Semester(name=to.name, days=list(WEEKDAYS[:5]), programme=programme)
        (semester.first_day, semester.last_day), semester.follows_faculty = to.days, not to.alone
        db.session.add(semester)
        db.session.flush()
        if not tables.periods:
            set_week_times(semester, make_usual_week(*to.days))
            notes.append(say("The files give no periods, so the semester has the usual ones."))
        return semester
    days = [row.date for row in tables.sessions]
    exams = Round(name=to.name, first_day=min(days), last_day=max(days), programme=to.programme)
    if not tables.defenses and exams.last_day >= today():
        usual = exams.first_day - timedelta(days=current_faculty().registration_days)
        exams.deadline = max(usual, today())
        notes.append(say("The files have no exams, so the round is opened for students to register in."))
    db.session.add(exams)
    db.session.flush()
    return exams


def describe_assumed_days(plan: Plan) -> Message:
    return say(
        "The files do not give both dates of the semester, so it was set from {first} to {last}. "
        "Correct that under Details.",
        first=Day(plan.first_day.isoformat()),
        last=Day(plan.last_day.isoformat()),
    )


def store_settings(run: ImportRun, plan: Plan, settings: Settings) -> None:
    if not (given := {cells["setting"] for _, cells in run.rows("settings")}):
        return
    entry = run.changes.entry("settings", "", say("Days and rules"), is_new=not run.to.plan)
    if "preset" in given:
        entry.set(plan, "preset", settings.preset)
    zone = current_faculty().time_zone
    if settings.time_zone and entry.differs(say("Time zone"), plan.time_zone or zone, settings.time_zone):
        plan.time_zone = "" if settings.time_zone == zone else settings.time_zone
        run.findings.notes += [_describe_own_zone(plan.time_zone, zone)] if plan.time_zone else []
    for rule, value in settings.rules.items():
        if entry.differs(RULES[rule].title, plan.rules.get(rule), value):
            plan.rules = plan.rules | {rule: value}
    if isinstance(plan, Semester):
        _store_week(run, entry, plan, settings, given)


def _store_week(
    run: ImportRun, entry: ChangeEntry, plan: Semester, settings: Settings, given: set[str]
) -> None:
    if "days" in given:
        days = list(settings.days)
        if run.to.plan and not run.lists("settings"):  # those that a timetable happens to use
            days = plan.days + [day for day in days if day not in plan.days]
        if entry.differs("day", list(map(Day, plan.days)), list(map(Day, days))):
            plan.days = days
    if "parallel_sections" in given:
        entry.set(plan, "sections_overlap", settings.parallel_sections == "overlap", "parallel_sections")
    if run.to.plan:  # a new one has the dates of its `Destination`
        if "first_day" in given:
            entry.set(plan, "first_day", settings.first_day, say("First day of teaching"))
        if "last_day" in given:
            entry.set(plan, "last_day", settings.last_day, say("Last day of teaching"))
        check_semester_days(plan.first_day, plan.last_day)


def _describe_own_zone(own: str, zone: str) -> Message:
    return say(
        "Calendars and messages give these times in {own}. Clashes with other schedules are judged "
        "by the clock alone, as if in {zone}.",
        own=own,
        zone=zone,
    )


def store_periods(run: ImportRun, plan: Semester, tables: Tables, *, replacing: bool) -> None:
    """Stores the periods. Unless `replacing`, the old ones stay and only those that fit between are added."""
    old = {(each.start, each.end) for each in plan.periods}
    periods = [Period(code=row.id, start=row.start, end=row.end) for row in tables.periods]
    spans = {(each.start, each.end) for each in periods}
    if not replacing:
        spans = old | {(a, b) for a, b in spans if not any(a < end and start < b for start, end in old)}
        periods = [Period(code=str(number), start=a, end=b) for number, (a, b) in enumerate(sorted(spans), 1)]
    for span in sorted(spans | old):
        entry = run.changes.entry("periods", span, format_spans([span]), is_new=span not in old)
        entry.differs(say("In use"), True, span in spans)
    if spans != old:
        plan.periods = []
        db.session.flush()
        plan.periods = sorted(periods, key=lambda each: each.start)


def store_sessions(run: ImportRun, plan: Round, tables: Tables) -> None:
    """Stores a round's sessions. Each takes the place of those that it overlaps; the others stay."""
    for row in tables.sessions:
        span = (row.start, row.end)
        under = [s for s in plan.sessions if s.day == row.date and s.start < row.end and row.start < s.end]
        label = say("{day} at {time}", day=Day(row.date.isoformat()), time=format_spans([span]))
        entry = run.changes.entry("sessions", (row.date, span), label, is_new=not under)
        old = format_spans(((each.start, each.end) for each in under), "; ")
        if under:
            if not entry.differs("time", old, format_spans([span])):
                continue
            plan.sessions = [each for each in plan.sessions if each not in under]
            db.session.flush()
        plan.sessions.append(ExamSession(day=row.date, start=row.start, end=row.end))
    update_round_span(plan)


def store_members(run: ImportRun, plan: Plan, tables: Tables, writers: dict[str, RegisterWriter]) -> None:
    """Stores which lecturers and rooms take part in the plan, and on what terms."""
    lecturers, rooms = _list_named_members(run)
    if not (run.to.plan or run.to.alone):
        _add_faculty_members(run, plan, lecturers, rooms)
    _join_plan(run, plan, list(dict.fromkeys(lecturers)), list(dict.fromkeys(rooms)))
    current: dict[str, dict[Any, Any]] = {
        "lecturers": members.read_plan_lecturers(plan),
        "rooms": members.read_plan_rooms(plan),
    }
    for name, rows in current.items():
        for cells in _list_given_terms(run, tables, name):
            if row := rows.get(record := writers[name].records[cells["id"]]):
                terms = {k: v for k, v in writers[name].values_of(cells).items() if k in REGISTER_TERMS[name]}
                _set_terms(run, plan, record, row, terms)
    _set_served(run, plan)


def _list_named_members(run: ImportRun) -> tuple[list[Lecturer], list[Room]]:
    """Lists the lecturers and rooms that the files name. A whole case with no table of rooms has none."""
    codes = {name: [cells["id"] for _, cells in run.rows(name)] for name in ("lecturers", "rooms")}
    for name, _, code in list_mentions(run.tables):
        if name == "lecturers" or not _is_whole_case(run):
            codes[name].append(code)
    lecturers = [run.registry.lecturers[code] for code in codes["lecturers"]]
    return lecturers, [run.registry.rooms[code] for code in codes["rooms"]]


def _is_whole_case(run: ImportRun) -> bool:
    return run.to.alone and not run.to.plan


def _add_faculty_members(run: ImportRun, plan: Plan, lecturers: list[Lecturer], rooms: list[Room]) -> None:
    """Adds the faculty's lecturers and rooms if a new plan lists none. A list leaves other rooms unused."""
    registry, named = run.registry, {each.id for each in rooms}
    if run.has("rooms"):
        plan.unused_rooms = [each.id for each in registry.rooms.values() if each.id not in named]
    if not isinstance(plan, Round):  # a semester follows the faculty instead
        return
    if not run.lists("lecturers"):
        lecturers += [each for each in registry.lecturers.values() if not (each.archived or each.outside)]
    if not run.has("rooms"):
        plan.unused_rooms = sorted(read_unused_rooms(plan.programme) - named)
        rooms += [each for each in registry.rooms.values() if not each.archived]


def _list_given_terms(run: ImportRun, tables: Tables, name: str) -> list[dict[str, Any]]:
    if _is_whole_case(run):  # what the files leave blank has its default, as on the command line
        return [
            {"id": row.id} | {k: getattr(row, k) for k in REGISTER_TERMS[name]}
            for row in getattr(tables, name)
        ]
    return [cells for _, cells in run.rows(name)] if run.lists(name) else []


def _join_plan(run: ImportRun, plan: Plan, lecturers: list[Lecturer], rooms: list[Room]) -> None:
    if run.to.plan:
        present = {*members.read_plan_lecturers(plan), *members.read_plan_rooms(plan)}
        named: list[Lecturer | Room] = [*lecturers, *rooms]
        for record in (each for each in named if each not in present and not each.archived):
            run.changes.entry("members", record, record.label).differs(say("Takes part"), False, True)
        plan.unused_rooms = sorted(set(plan.unused_rooms) - {each.id for each in rooms})
        plan.unused_lecturers = sorted(set(plan.unused_lecturers) - {each.id for each in lecturers})
    if not members.follows_faculty(plan):
        own = {*(each.lecturer for each in plan.lecturers), *(each.room for each in plan.rooms)}
        plan.lecturers += [
            PlanLecturer(lecturer=x, served=0, differences={}) for x in lecturers if x not in own
        ]
        plan.rooms += [PlanRoom(room=each, differences={}) for each in rooms if each not in own]


def _set_terms(
    run: ImportRun, plan: Plan, record: Lecturer | Room, row: object, terms: dict[str, Any]
) -> None:
    """Sets the terms that differ from the plan's `row`. The record is already updated, if that is allowed."""
    old = {name: list(value) if isinstance(value := getattr(row, name), tuple) else value for name in terms}
    if changed := {name: value for name, value in terms.items() if value != old[name]}:
        entry = run.changes.entry("members", record, record.label)
        for name, value in changed.items():
            entry.differs(name, old[name], value)
        if isinstance(record, Lecturer):
            members.set_lecturer_terms(plan, record, **changed)
        else:
            members.set_room_terms(plan, record, **changed)


def _set_served(run: ImportRun, plan: Plan) -> None:
    """Stores the seats that lecturers have served, unless the round takes registrations and counts them."""
    if plan.takes_registrations:
        return
    own = {each.lecturer.code: each for each in plan.lecturers}
    for _, cells in run.rows("lecturers"):
        if (member := own.get(cells["id"])) and cells.get("served", member.served) != member.served:
            entry = run.changes.entry("members", member.lecturer, member.lecturer.label)
            entry.set(member, "served", cells["served"])
