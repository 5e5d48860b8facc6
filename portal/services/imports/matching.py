"""Matches rows to stored classes, exams and courses, whose codes may differ from those the reader made."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from sqlalchemy import select

from portal.models.activities import Activity, Class, Defense
from portal.models.database import db
from portal.models.plans import Plan
from portal.services.imports.run import ImportRun, describe_kept_value
from portal.services.plans.kinds import kind_of
from portal.services.teaching.sheets import fold_name, match_spelling
from portal.tables.records import Record

_REFERENCES = {
    "classes": ("class", "after"),
    "defenses": ("defense",),
    "pins": ("id",),
    "schedule": ("id",),
    "availability": ("who",),
}


def read_stored_activities(plan: Plan) -> dict[str, Activity]:
    """Reads a plan's activities by code, archived ones too, since they keep their codes."""
    query = select(Activity).where(Activity.plan_id == plan.id).order_by(Activity.id)
    return {each.code: each for each in db.session.scalars(query)}


def match_codes(run: ImportRun, plan: Plan) -> None:
    """Rewrites the files' codes as the plan's."""
    if codes := _map_codes(run, plan):
        for name in _REFERENCES.keys() & run.tables.keys():
            run.rewrite(name, (_with_codes(row, _REFERENCES[name], codes) for row in run.tables[name]))


def _map_codes(run: ImportRun, plan: Plan) -> dict[str, str]:
    """Maps each code of the files that must change to that of a like stored activity, or to a free one."""
    table, stored = kind_of(plan).activity_table, read_stored_activities(plan)
    rows = {cells["id"]: cells for _, cells in run.rows(table) if "id" in cells}
    coded = run.has_column("classes", "class")
    same = {
        code for code, cells in rows.items() if code in stored and _is_same(run, stored[code], cells, coded)
    }
    others: dict[object, list[Activity]] = defaultdict(list)
    for each in stored.values():
        if not (each.archived or each.code in same):
            others[each.course if isinstance(each, Class) else _get_student_code(each)].append(each)
    codes: dict[str, str] = {}
    taken = set(stored)
    for code, cells in ((code, cells) for code, cells in rows.items() if code not in same):
        key = run.registry.known_course(cells["course"]) if "course" in cells else cells.get("student")
        alike = [each for each in others[key] if key and not coded and _is_alike(run, each, cells)]
        if alike:
            others[key].remove(alike[0])
            codes[code] = alike[0].code
        elif plan.takes_registrations:  # it numbers its exams itself
            codes[code] = _find_free_code("U{:02}", len(taken) + 1, taken)
        elif code in stored:
            codes[code] = _find_free_code(
                code.replace("{", "{{").replace("}", "}}") + " ({})", 2, taken | rows.keys()
            )
        taken.add(codes.get(code, code))
    return codes


def _get_student_code(exam: Activity) -> str:
    return exam.student.code if exam.student else ""


def _is_same(run: ImportRun, stored: Activity, cells: Mapping[str, Any], coded: bool) -> bool:
    """Whether the row is this stored activity: not, despite its code, another student's or programme's."""
    if isinstance(stored, Defense):
        return not stored.archived and _get_student_code(stored) in (
            "",
            cells.get("student", _get_student_code(stored)),
        )
    return coded or _has_same_programme(run, stored, cells)


def _is_alike(run: ImportRun, stored: Activity, cells: Mapping[str, Any]) -> bool:
    if isinstance(stored, Defense):
        return "stage" not in cells or stored.stage in (None, run.registry.known_stage(cells["stage"]))
    assert isinstance(stored, Class)
    same_section = stored.section.casefold() == cells.get("section", "").casefold()
    return same_section and _has_same_programme(run, stored, cells)


def _has_same_programme(run: ImportRun, stored: Activity, cells: Mapping[str, Any]) -> bool:
    if "programme" in cells:
        return stored.programme in (None, run.registry.known_programme(cells["programme"]))
    return run.to.programme is None or stored.programme is run.to.programme


def _find_free_code(pattern: str, first: int, taken: Container[str]) -> str:
    return next(code for number in count(first) if (code := pattern.format(number)) not in taken)


def _with_codes(row: Record, columns: tuple[str, ...], codes: Mapping[str, str]) -> Record:
    renamed = {column: codes[code] for column in columns if (code := row.values.get(column, "")) in codes}
    return replace(row, values={**row.values, **renamed})


def match_courses(run: ImportRun) -> None:
    """Rewrites each `course` as its code, unless the catalogue has that course under another."""
    if run.to.alone or not run.has("classes") or run.has_column("classes", "class"):
        return
    registry, rows = run.registry, []
    for row in run.tables["classes"]:
        name, code = row.values.get("course", ""), _parse_course_code(row.values)
        code = match_spelling(code, registry.courses)
        known = registry.courses.get(code)
        has_code = name and code and fold_name(code) != fold_name(name)
        # A code that the files give to two courses stays with the first.
        if (
            has_code
            and (known or not registry.known_course(name))
            and registry.course_names.setdefault(code, name) == name
        ):
            if known and fold_name(known.label) != fold_name(name):
                run.findings.note(row.place, describe_kept_value(code, name, known.label))
            row = replace(row, values={**row.values, "course": code})
        rows.append(row)
    run.rewrite("classes", rows)


def _parse_course_code(cells: Mapping[str, Any]) -> str:
    """Returns the course's code in a class's: `TI-101` of `TI-101-A`, or of `TI-101-A (2)`."""
    return re.sub(r" \(\d+\)$", "", cells.get("class", "")).removesuffix(f"-{cells.get('section', '')}")
