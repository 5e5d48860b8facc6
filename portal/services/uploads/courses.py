"""The courses' own codes. The clean `classes` table has only their names, and the codes in its classes'."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from portal.services.semesters.cells import plain
from portal.services.uploads.import_run import ImportRun
from portal.services.uploads.remarks import record_stays


def code_courses(run: ImportRun) -> None:
    """Rewrites each `course` as its code, unless the catalogue has that course under another."""
    if run.to.alone or not run.has("classes") or run.has_column("classes", "class"):
        return
    registry, rows = run.registry, []
    for row in run.tables["classes"]:
        name, code = row.values.get("course", ""), _code_in(row.values)
        known = registry.courses.get(code)
        has_code = name and code and plain(code) != plain(name)
        # A code that the files give to two courses stays with the first.
        if (
            has_code
            and (known or not registry.known_course(name))
            and registry.course_names.setdefault(code, name) == name
        ):
            if known and plain(known.label) != plain(name):
                run.findings.note(row.place, record_stays(code, name, known.label))
            row = replace(row, values={**row.values, "course": code})
        rows.append(row)
    run.rewrite("classes", rows)


def _code_in(cells: Mapping[str, Any]) -> str:
    """`TI-101` of `TI-101-A`, or of `TI-101-A (2)`."""
    return re.sub(r" \(\d+\)$", "", cells.get("class", "")).removesuffix(f"-{cells.get('section', '')}")
