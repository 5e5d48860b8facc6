"""Which lecturers and rooms the plan has, and what holds of them in it alone."""

from typing import Any

from portal.engine.message import say
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Plan, PlanLecturer, PlanRoom, Round
from portal.services.rounds.proposal import rooms_not_for_exams
from portal.services.schedules import members
from portal.services.uploads.checking import mentions_in
from portal.services.uploads.import_run import ImportRun
from portal.services.uploads.records import TERMS, RegisterWriter
from portal.tables.rows import Tables


def store_members(run: ImportRun, plan: Plan, tables: Tables, writers: dict[str, RegisterWriter]) -> None:
    lecturers, rooms = _named(run)
    if not (run.to.plan or run.to.alone):
        _add_the_facultys(run, plan, lecturers, rooms)
    _join(run, plan, list(dict.fromkeys(lecturers)), list(dict.fromkeys(rooms)))
    in_force: dict[str, dict[Any, Any]] = {
        "lecturers": members.lecturers_of(plan),
        "rooms": members.rooms_of(plan),
    }
    for name, rows in in_force.items():
        for cells in _terms_given(run, tables, name):
            if row := rows.get(record := writers[name].records[cells["id"]]):
                terms = {k: v for k, v in writers[name].values_of(cells).items() if k in TERMS[name]}
                _set_terms(run, plan, record, row, terms)
    _set_served(run, plan)


def _named(run: ImportRun) -> tuple[list[Lecturer], list[Room]]:
    """Those whom the files list or mention. A whole case with no table of rooms has none."""
    codes = {name: [cells["id"] for _, cells in run.rows(name)] for name in ("lecturers", "rooms")}
    for name, _, code in mentions_in(run.tables):
        if name == "lecturers" or not _is_whole_case(run):
            codes[name].append(code)
    lecturers = [run.registry.lecturers[code] for code in codes["lecturers"]]
    return lecturers, [run.registry.rooms[code] for code in codes["rooms"]]


def _is_whole_case(run: ImportRun) -> bool:
    return run.to.alone and not run.to.plan


def _add_the_facultys(run: ImportRun, plan: Plan, lecturers: list[Lecturer], rooms: list[Room]) -> None:
    """To the lists of a new plan whose files bring none. A list of rooms leaves the other rooms unused."""
    registry, named = run.registry, {each.id for each in rooms}
    if isinstance(plan, Round) and not run.lists("lecturers"):
        lecturers += [each for each in registry.lecturers.values() if not (each.archived or each.outside)]
    if run.has("rooms"):
        plan.unused_rooms = [each.id for each in registry.rooms.values() if each.id not in named]
    elif isinstance(plan, Round):
        plan.unused_rooms = sorted(rooms_not_for_exams(plan.programme) - named)
        rooms += [each for each in registry.rooms.values() if not each.archived]


def _terms_given(run: ImportRun, tables: Tables, name: str) -> list[dict[str, Any]]:
    if _is_whole_case(run):  # what the files leave blank has its default, as on the command line
        return [{"id": row.id} | {k: getattr(row, k) for k in TERMS[name]} for row in getattr(tables, name)]
    return [cells for _, cells in run.rows(name)] if run.lists(name) else []


def _join(run: ImportRun, plan: Plan, lecturers: list[Lecturer], rooms: list[Room]) -> None:
    if run.to.plan:
        present = {*members.lecturers_of(plan), *members.rooms_of(plan)}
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
    """`row` has those in force. The record has been updated already, if the import may do that."""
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
    """A round that takes registrations counts the seats itself."""
    if isinstance(plan, Round) and plan.takes_registrations:
        return
    own = {each.lecturer.code: each for each in plan.lecturers}
    for _, cells in run.rows("lecturers"):
        if (member := own.get(cells["id"])) and cells.get("served", member.served) != member.served:
            entry = run.changes.entry("members", member.lecturer, member.lecturer.label)
            entry.set(member, "served", cells["served"])
