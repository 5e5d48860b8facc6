"""Which sheets are read. A clean table under its own name wins over copies and printouts beside it."""

from dataclasses import replace

from portal.messages import Message, say
from portal.tables.faults import Findings
from portal.tables.files import table_in
from portal.tables.guidance import Guidance
from portal.tables.layout import Layout, named_table
from portal.tables.reading import sheet_key

_ACTIVITIES = ("classes", "defenses")


def without_rivals(layouts: list[Layout], guidance: Guidance, findings: Findings) -> list[Layout]:
    """The same layouts, with a blank table where one is skipped."""
    owners: dict[str, Layout] = {}
    for layout in sorted(filter(_rank, layouts), key=_rank, reverse=True):
        owners.setdefault(layout.table, layout)
    printouts = _printouts(layouts, findings)
    kept = []
    for layout in layouts:
        place, owner = layout.sheet.place(), owners.get(layout.table, layout)
        skipped = True
        if sheet_key(place) in guidance.corrections:
            skipped = False
        elif id(layout) in printouts:
            pass
        elif owner is not layout and _rank(owner) == _rank(layout):
            findings.fault(place, say("{file} holds this table too. Keep one.", file=owner.sheet.file))
        elif reason := _reason_to_skip(layout, owners):
            findings.note(place, reason)
        else:
            skipped = False
        kept.append(replace(layout, table="", fields=("",) * len(layout.fields)) if skipped else layout)
    return kept


def _rank(layout: Layout) -> int:
    if not layout.clean or named_table(layout.sheet) != layout.table:
        return 0
    if table_in(layout.sheet.file) == layout.table and not layout.sheet.name:
        return 2
    return int(layout.sheet.name.strip().lower() == layout.table)


def _reason_to_skip(layout: Layout, owners: dict[str, Layout]) -> Message | None:
    if not layout.table:
        return say("No table was recognised by its columns here, so this is ignored.")
    owner = owners.get("classes" if layout.table == "timetable_grid" else layout.table, layout)
    if owner is not layout:
        return say("This is ignored, because {file} holds the same table.", file=owner.sheet.file)
    in_files = any(_rank(owners[name]) == 2 for name in _ACTIVITIES if name in owners)
    if layout.table == "schedule" and in_files and table_in(layout.sheet.file) != "schedule":
        return say("This looks like an earlier result, and is ignored. To use it, name it schedule.csv.")
    return None


def _printouts(layouts: list[Layout], findings: Findings) -> set[int]:
    """An exported workbook has its grids and lists first, and then the same as tables, from `settings` on."""
    found: set[int] = set()
    for file in dict.fromkeys(each.sheet.file for each in layouts):
        own = [each for each in layouts if each.sheet.file == file]
        named = [each.table if _rank(each) else "" for each in own]
        if "settings" in named and set(named) & set(_ACTIVITIES):
            before = [each for each in own[: named.index("settings")] if not _rank(each)]
            found.update(map(id, before))
            if before:
                remark = say("The sheets before “settings” are taken for printouts, and are skipped.")
                findings.note(before[0].sheet.place(), remark)
    return found
