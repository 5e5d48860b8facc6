"""Stores availability and pins. The rows about one person or thing take the place of its earlier ones."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import select

from portal.engine.problem import END_OF_DAY, clock
from portal.messages import Day, Message, Value, say, series
from portal.models.activities import Activity
from portal.models.availability import Availability, Pin
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.services.bookings.blocked_times import list_booked_elsewhere
from portal.services.common.access import manages_student, may_enter_wishes, may_keep_class, may_manage
from portal.services.common.errors import RefusedError
from portal.services.imports.activities import ImportGroups
from portal.services.imports.run import ImportRun, describe_not_yours
from portal.services.plans.tables import read_plan_tables
from portal.services.teaching.week import format_spans
from portal.services.teaching.wishes import Stretch
from portal.tables.faults import Place
from portal.tables.rows import AvailabilityRow, Tables

_COLUMNS = ("lecturer", "group", "student", "room", "activity")


def store_availability(
    run: ImportRun, plan: Plan, tables: Tables, groups: ImportGroups, activities: Mapping[str, Activity]
) -> None:
    registry, stored = run.registry, _read_by_subject(plan)
    records: dict[str, Mapping[str, Any]] = {"class": activities, "defense": activities, "group": groups}
    records |= {"lecturer": registry.lecturers, "student": registry.students, "room": registry.rooms}
    # An export also holds what is closed in every plan, or by other schedules. That is not this plan's own.
    applying = {*read_plan_tables(plan).availability, *list_booked_elsewhere(plan)} if run.to.plan else set()
    wanted: dict[Any, list[Stretch]] = {registry.lecturers[code]: [] for code in _list_grid_lecturers(run)}
    examined = {each.student for each in activities.values()}
    for row in tables.availability:
        if row.subject == "group" and row.who not in groups:
            continue  # no class and no defense has it
        subject = None if row.subject == "everyone" else records[row.subject][row.who]
        if _row_to_stretch(row) not in map(_row_to_stretch, stored[subject]):
            if row in applying:
                continue
            if (
                row.subject == "student"
                and subject
                and not (subject in examined or manages_student(run.user, subject))
            ):
                raise RefusedError(describe_not_yours(row.who))
            db.session.add(_make_availability(plan, row, subject))
        wanted.setdefault(subject, []).append(_row_to_stretch(row))
    for subject, new in wanted.items():
        _drop_the_rest(run, plan, subject, stored[subject], new)


def _read_by_subject(plan: Plan) -> dict[Any, list[Availability]]:
    """Reads a plan's availability by whom or what it is about. None stands for everyone."""
    stored = defaultdict(list)
    for each in db.session.scalars(select(Availability).filter_by(plan_id=plan.id).order_by(Availability.id)):
        stored[next(filter(None, (getattr(each, column) for column in _COLUMNS)), None)].append(each)
    return stored


def _make_availability(plan: Plan, row: AvailabilityRow, subject: Any) -> Availability:
    column = "activity" if row.subject in ("class", "defense") else row.subject
    about = {column: subject} if subject else {}
    return Availability(
        plan=plan, level=row.level, days=list(row.days), start=row.start, end=row.end, **about
    )


def _drop_the_rest(
    run: ImportRun, plan: Plan, subject: Any, earlier: list[Availability], given: list[Stretch]
) -> None:
    old = list(map(_row_to_stretch, earlier))
    new = given if subject else [*old, *given]  # what is closed to everyone, such as Friday prayer, stays
    label = getattr(subject, "label", subject.code) if subject else say("Everyone")
    entry = run.changes.entry("availability", subject, label, is_new=bool(new) and not old)
    if set(old) != set(new):
        entry.differs("time", _describe_stretches(old), _describe_stretches(new))
        _check_access(run, plan, "availability", subject, label)
        for each in (each for each in earlier if _row_to_stretch(each) not in new):
            db.session.delete(each)


def store_pins(run: ImportRun, plan: Plan, tables: Tables, activities: Mapping[str, Activity]) -> None:
    stored: dict[Activity, dict[tuple[str, int, str], Pin]] = defaultdict(dict)
    for each in db.session.scalars(select(Pin).join(Pin.activity).where(Activity.plan_id == plan.id)):
        stored[each.activity][each.day, each.start, each.room.code if each.room else ""] = each
    wanted = defaultdict(list)
    for pin in tables.pins:
        activity, place = activities[pin.id], (pin.day, pin.start, pin.room)
        wanted[activity].append(place)
        if place not in stored[activity]:
            room = run.registry.rooms.get(pin.room)
            db.session.add(Pin(activity=activity, day=pin.day, start=pin.start, room=room))
    for activity, new in wanted.items():
        old = stored[activity]
        entry = run.changes.entry("pins", activity.code, activity.label, is_new=not old)
        if entry.differs("time", *([_describe_pin(*each) for each in sorted(side)] for side in (old, new))):
            _check_access(run, plan, "pins", activity, activity.label)
            for place in old.keys() - new:
                db.session.delete(old[place])


def _list_grid_lecturers(run: ImportRun) -> list[str]:
    """Lists who is on a grid. One who is now always free has no rows, but must still lose earlier ones."""
    return [cells["id"] for place, cells in run.rows("lecturers") if run.is_on_a_grid(place)]


def _check_access(run: ImportRun, plan: Plan, table: str, subject: Any, label: Value) -> None:
    if isinstance(subject, Activity):
        allowed = may_keep_class(run.user, plan, subject.programme)
    elif isinstance(subject, Lecturer):
        allowed = may_enter_wishes(run.user, plan, subject)
    else:
        allowed = may_manage(run.user, plan)
    if not allowed:
        place = run.tables[table].place if table in run.tables else Place()
        run.findings.fault(place, describe_not_yours(label))


def _row_to_stretch(row: Availability | AvailabilityRow) -> Stretch:
    return Stretch(row.level, tuple(row.days), row.start, row.end)


def _describe_stretches(stretches: Iterable[Stretch]) -> list[Message]:
    words = []
    for level, days, start, end in dict.fromkeys(stretches):
        when: list[Value] = [series(map(Day, days)) if days else say("every day")]
        when += [format_spans([(start, end)])] if (start, end) != (0, END_OF_DAY) else []
        if level is None:
            words.append(say("cannot: {when}", when=series(when, " ")))
        else:
            words.append(say("level {level}: {when}", level=level, when=series(when, " ")))
    return words


def _describe_pin(day: str, start: int, room: str) -> Value:
    return series(filter(None, (Day(day), clock(start), room)), " ")
