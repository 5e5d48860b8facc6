"""Which lecturers and rooms the plan has, and what holds of them in it alone."""

from typing import Any

from portal.engine.message import say
from portal.models.plans import Plan, PlanLecturer, PlanRoom, Round
from portal.services.rounds.proposal import rooms_not_for_exams
from portal.services.schedules import members
from portal.services.uploads.checking import mentions_in
from portal.services.uploads.import_run import ImportRun
from portal.services.uploads.records import TERMS, RegisterWriter
from portal.tables.rows import Tables


def store_members(run: ImportRun, plan: Plan, tables: Tables, writers: dict[str, RegisterWriter]) -> None:
    registry, is_new = run.registry, not run.to.plan
    named = {
        name: dict.fromkeys(cells["id"] for _, cells in run.rows(name)) for name in ("lecturers", "rooms")
    }
    for name, _, code in mentions_in(run.tables):
        if name == "lecturers" or not (is_new and run.to.alone):  # with no table of them it has no rooms
            named[name][code] = None
    lecturers = [registry.lecturers[code] for code in named["lecturers"]]
    rooms = [registry.rooms[code] for code in named["rooms"]]
    if is_new and not run.to.alone:
        if isinstance(plan, Round) and not run.lists("lecturers"):
            lecturers += [each for each in registry.lecturers.values() if not (each.archived or each.outside)]
        if run.has("rooms"):
            plan.unused_rooms = [
                each.id for each in registry.rooms.values() if each.code not in named["rooms"]
            ]
        elif isinstance(plan, Round):
            plan.unused_rooms = sorted(rooms_not_for_exams(plan.programme) - {each.id for each in rooms})
            rooms += [each for each in registry.rooms.values() if not each.archived]
    _join(run, plan, list(dict.fromkeys(lecturers)), list(dict.fromkeys(rooms)))
    current: dict[str, dict[Any, Any]] = {
        "lecturers": members.lecturers_of(plan),
        "rooms": members.rooms_of(plan),
    }
    for name, writer in ((name, writers[name]) for name in current):
        if is_new and run.to.alone:  # what the files leave blank has its default, as on the command line
            columns = TERMS[name]
            given = [{"id": row.id} | {k: getattr(row, k) for k in columns} for row in getattr(tables, name)]
        else:
            given = [cells for _, cells in run.rows(name) if run.lists(name)]
        for cells in given:
            if row := current[name].get(record := writer.records[cells["id"]]):
                terms = {k: v for k, v in writer.values_of(cells).items() if k in TERMS[name]}
                _set_terms(run, plan, record, row, terms)
    _set_served(run, plan)


def _join(run: ImportRun, plan: Plan, lecturers: list[Any], rooms: list[Any]) -> None:
    if run.to.plan:
        present = {*members.lecturers_of(plan), *members.rooms_of(plan)}
        for record in (each for each in (*lecturers, *rooms) if each not in present and not each.archived):
            run.changes.entry("members", record, record.label).differs(say("Takes part"), False, True)
        plan.unused_rooms = sorted(set(plan.unused_rooms) - {each.id for each in rooms})
        plan.unused_lecturers = sorted(set(plan.unused_lecturers) - {each.id for each in lecturers})
    if not members.follows_faculty(plan):
        own = {*(each.lecturer for each in plan.lecturers), *(each.room for each in plan.rooms)}
        plan.lecturers += [
            PlanLecturer(lecturer=x, served=0, differences={}) for x in lecturers if x not in own
        ]
        plan.rooms += [PlanRoom(room=each, differences={}) for each in rooms if each not in own]


def _set_terms(run: ImportRun, plan: Plan, record: Any, row: object, terms: dict[str, Any]) -> None:
    """`row` has those in force. The record has been updated already, if the import may do that."""
    old = {name: list(value) if isinstance(value := getattr(row, name), tuple) else value for name in terms}
    if changed := {name: value for name, value in terms.items() if value != old[name]}:
        entry = run.changes.entry("members", record, record.label)
        for name, value in changed.items():
            entry.differs(name, old[name], value)
        is_lecturer = hasattr(row, "served")
        (members.set_lecturer_terms if is_lecturer else members.set_room_terms)(plan, record, **changed)


def _set_served(run: ImportRun, plan: Plan) -> None:
    """A round that takes registrations counts the seats itself."""
    if isinstance(plan, Round) and plan.takes_registrations:
        return
    own = {each.lecturer.code: each for each in plan.lecturers}
    for _, cells in run.rows("lecturers"):
        if (member := own.get(cells["id"])) and cells.get("served", member.served) != member.served:
            entry = run.changes.entry("members", member.lecturer, member.lecturer.label)
            entry.set(member, "served", cells["served"])
