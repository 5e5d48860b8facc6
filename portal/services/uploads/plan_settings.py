"""The plan itself: its settings, and its periods or sessions."""

from datetime import timedelta

from portal.engine.message import Day, Message, say
from portal.engine.problem import WEEKDAYS
from portal.engine.rules.catalogue import RULES
from portal.models.database import db
from portal.models.plans import ExamSession, Period, Plan, Round, Semester
from portal.services.access import is_office
from portal.services.faculty import current_faculty, today
from portal.services.schedules.held import enclose_days
from portal.services.schedules.plans import check_semester_days
from portal.services.semesters.periods import write_spans
from portal.services.semesters.starting import usual_week
from portal.services.semesters.week import set_times
from portal.services.uploads.changes import Entry
from portal.services.uploads.import_run import ImportRun
from portal.tables.rows import Settings, Tables


def new_plan(run: ImportRun, tables: Tables) -> Plan:
    to, notes = run.to, run.findings.notes
    if to.days:
        # The office's semester is the whole faculty's, so that other programmes can join it.
        plan: Plan = Semester(
            days=list(WEEKDAYS[:5]), programme=None if is_office(run.user) else to.programme
        )
        plan.first_day, plan.last_day = to.days
    else:
        days = [row.date for row in tables.sessions]
        plan = exams = Round(first_day=min(days), last_day=max(days), programme=to.programme)
        if not tables.defenses and exams.last_day >= today():
            usual = exams.first_day - timedelta(days=current_faculty().registration_days)
            exams.deadline = max(usual, today())
            notes.append(say("The files have no exams, so the round is opened for students to register in."))
    plan.name = to.name
    db.session.add(plan)
    db.session.flush()
    if isinstance(plan, Semester):
        plan.follows_faculty = not to.alone
        if not tables.periods:
            set_times(plan, usual_week(plan.first_day, plan.last_day))
            notes.append(say("The files give no periods, so the semester has the usual ones."))
    return plan


def assumed_days(plan: Plan) -> Message:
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
        run.findings.notes += [_own_zone(plan.time_zone, zone)] if plan.time_zone else []
    for rule, value in settings.rules.items():
        if entry.differs(RULES[rule].title, plan.rules.get(rule), value):
            plan.rules = plan.rules | {rule: value}
    if isinstance(plan, Semester):
        _store_week(run, entry, plan, settings, given)


def _store_week(run: ImportRun, entry: Entry, plan: Semester, settings: Settings, given: set[str]) -> None:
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


def _own_zone(own: str, zone: str) -> Message:
    return say(
        "Calendars and messages give these times in {own}. Clashes with other schedules are judged "
        "by the clock alone, as if in {zone}.",
        own=own,
        zone=zone,
    )


def store_periods(run: ImportRun, plan: Semester, tables: Tables, *, replacing: bool) -> None:
    """Unless it is `replacing` them, the stored periods stay, and only those that fit between are added."""
    old = {(each.start, each.end) for each in plan.periods}
    periods = [Period(code=row.id, start=row.start, end=row.end) for row in tables.periods]
    spans = {(each.start, each.end) for each in periods}
    if not replacing:
        spans = old | {(a, b) for a, b in spans if not any(a < end and start < b for start, end in old)}
        periods = [Period(code=str(number), start=a, end=b) for number, (a, b) in enumerate(sorted(spans), 1)]
    for span in sorted(spans | old):
        entry = run.changes.entry("periods", span, write_spans([span]), is_new=span not in old)
        entry.differs(say("In use"), True, span in spans)
    if spans != old:
        plan.periods = []
        db.session.flush()
        plan.periods = sorted(periods, key=lambda each: each.start)


def store_sessions(run: ImportRun, plan: Round, tables: Tables) -> None:
    """A session takes the place of those that it overlaps. The others stay."""
    for row in tables.sessions:
        span = (row.start, row.end)
        under = [s for s in plan.sessions if s.day == row.date and s.start < row.end and row.start < s.end]
        label = say("{day} at {time}", day=Day(row.date.isoformat()), time=write_spans([span]))
        entry = run.changes.entry("sessions", (row.date, span), label, is_new=not under)
        old = write_spans(((each.start, each.end) for each in under), "; ")
        if under:
            if not entry.differs("time", old, write_spans([span])):
                continue
            plan.sessions = [each for each in plan.sessions if each not in under]
            db.session.flush()
        plan.sessions.append(ExamSession(day=row.date, start=row.start, end=row.end))
    enclose_days(plan)
