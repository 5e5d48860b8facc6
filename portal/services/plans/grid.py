"""Lays a version out as a grid, and chooses the part of it that fits on one page."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from sqlalchemy import inspect, select

from portal.documents.grid_rows import row_spans
from portal.engine.problem import WEEKDAYS
from portal.models.database import db
from portal.models.versions import Placement, Version
from portal.services.common.dates import Hours
from portal.services.common.faculty import list_active_stages, today
from portal.services.plans.cache import cache_for_version
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import read_plan_rooms

Lane = list[Placement]
GRID_FILTERS = ("lecturer", "group", "room", "programme", "stage")
_MOST_ON_ONE_PAGE = 150
_COLUMNS_ON_PAPER = 7


@dataclass(frozen=True)
class GridCell:
    placements: list[Placement]
    rows: int
    opens_column: bool


@dataclass(frozen=True)
class GridRow:
    start: int
    end: int
    is_break: bool
    cells: list[GridCell]  # less those that a cell above reaches into


@dataclass(frozen=True)
class Grid:
    columns: dict[str, int]  # heading to its number of lanes
    rows: list[GridRow]


def build_grid(
    columns: Mapping[str, Sequence[Placement]], slots: set[tuple[int, int]], most_lanes: int | None = None
) -> Grid:
    """Lays columns of placements out in rows of time, with simultaneous ones in lanes side by side.

    Where more than `most_lanes` would be needed, each placement is listed in the row of its start.
    """
    slots = row_spans(slots)
    spans = {(each.start, each.end) for placements in columns.values() for each in placements}
    edges = sorted({minute for span in slots | spans for minute in span})
    row_at = {minute: index for index, minute in enumerate(edges)}
    # Where nothing is longer than a row, simultaneous placements can share a cell.
    stacked = all(row_at[end] - row_at[start] == 1 for start, end in spans)
    lanes = {
        heading: [list(each)] if stacked else _split_into_lanes(each) for heading, each in columns.items()
    }
    listed = most_lanes is not None and sum(map(len, lanes.values())) > most_lanes

    def cells(minute: int) -> Iterator[GridCell]:
        if listed:
            yield from (
                GridCell([each for each in own if each.start == minute], 1, True) for own in columns.values()
            )
            return
        for column in lanes.values():
            for index, lane in enumerate(column):
                running = [each for each in lane if each.start <= minute < each.end]
                if not running:
                    yield GridCell([], 1, index == 0)
                elif running[0].start == minute:
                    yield GridCell(running, row_at[running[0].end] - row_at[minute], index == 0)

    rows = [
        GridRow(start, end, not any(a <= start < b for a, b in slots | spans), list(cells(start)))
        for start, end in pairwise(edges)
    ]
    return Grid({heading: 1 if listed else len(column) for heading, column in lanes.items()}, rows)


def _split_into_lanes(placements: Sequence[Placement]) -> list[Lane]:
    lanes: list[Lane] = [[]]
    for placement in sorted(placements, key=lambda each: (each.start, each.end)):
        free = next((lane for lane in lanes if not lane or lane[-1].end <= placement.start), None)
        if free is None:
            lanes.append([placement])
        else:
            free.append(placement)
    return lanes


@dataclass(frozen=True)
class GridView:
    choices: dict[str, dict[str, str]]  # for each filter: code to label
    filters: dict[str, str]
    days: dict[str, int]  # how many placements each has
    day: str | None  # none: the days are the columns
    grid: Grid
    colours: dict[str, int]  # a number for each stage or programme
    shown: int
    on_paper: list[Grid]  # the grid in parts, where it is too wide for one page


@dataclass(frozen=True)
class _Entry:
    position: int  # among the version's placements
    id: int
    day: str
    facets: dict[str, dict[str, str]]  # for each filter: code to label


@dataclass(frozen=True)
class _Contents:
    """An index of a version: enough to choose a page's placements without loading the others."""

    entries: list[_Entry]
    choices: dict[str, dict[str, str]]
    slots: dict[str, list[tuple[int, int]]]
    colours: dict[str, int]


def build_grid_view(version: Version, wanted: Mapping[str, str], day: str = "") -> GridView:
    """Builds a version's page: every day for one lecturer, group or room, or else one day room by room."""
    contents = cache_for_version(version, "contents", lambda: _read_contents(version))
    choices, slots = contents.choices, contents.slots
    filters = {name: wanted[name] for name in GRID_FILTERS if wanted.get(name) in choices[name]}
    matching = [
        each for each in contents.entries if all(filters[name] in each.facets[name] for name in filters)
    ]
    counts = Counter(each.day for each in matching)
    days = {each: counts[each] for each in slots}
    rooms = read_plan_rooms(version.plan)
    if filters.keys() - {"programme", "stage"} or (len(rooms) <= 1 and len(matching) <= _MOST_ON_ONE_PAGE):
        shown = _read_placements(version, matching)
        columns = {each: [placed for placed in shown if placed.day == each] for each in days}
        day, times = "", {slot for each in slots.values() for slot in each}
    else:
        day = day if day in days else _choose_opening_day(days)
        columns, times = {room.label: [] for room in rooms} or {"": []}, set(slots[day])
        for placement in _read_placements(version, [each for each in matching if each.day == day]):
            columns.setdefault(placement.room.label if placement.room else "", []).append(placement)
        if filters:
            columns = {room: placements for room, placements in columns.items() if placements} or columns
    grid, on_paper = build_grid(columns, times), _split_for_paper(columns, times)
    return GridView(choices, filters, days, day or None, grid, contents.colours, len(matching), on_paper)


def _read_contents(version: Version) -> _Contents:
    entries = [
        _Entry(position, each.id, each.day, {name: get_facets(each, name) for name in GRID_FILTERS})
        for position, each in enumerate(version.placements)
    ]
    choices = {
        name: dict(sorted({pair for each in entries for pair in each.facets[name].items()}))
        for name in GRID_FILTERS
    }
    return _Contents(entries, choices, list_version_slots(version), assign_colours(version))


def _read_placements(version: Version, entries: list[_Entry]) -> Sequence[Placement]:
    if "placements" not in inspect(version).unloaded:
        return [version.placements[each.position] for each in entries]
    query = select(Placement).where(Placement.id.in_([each.id for each in entries]))
    return db.session.scalars(query.order_by(Placement.id)).all()


def get_colour_label(placement: Placement) -> str:
    """Returns what the placement's colour stands for: an exam's stage, or else the programme."""
    record = getattr(placement.activity, "stage", None) or placement.activity.programme
    return record.label if record else ""


def assign_colours(version: Version) -> dict[str, int]:
    """Gives each stage or programme a colour's number. A stage has the same one in every round."""
    stages = {getattr(each.activity, "stage", None) for each in version.placements}
    colours = {stage.label: index for index, stage in enumerate(list_active_stages()) if stage in stages}
    others = sorted({get_colour_label(each) for each in version.placements} - {"", *colours})
    return colours | {name: index for index, name in enumerate(others, max(colours.values(), default=-1) + 1)}


def _choose_opening_day(days: Mapping[str, int]) -> str:
    """Chooses the first day with something in it; in a round that is under way, from today on."""
    busy = [day for day, count in days.items() if count] or list(days)
    current = today().isoformat()
    return next((day for day in busy if day in WEEKDAYS or day >= current), busy[0])


def get_facets(placement: Placement, name: str) -> dict[str, str]:
    """Returns the placement's lecturers, groups, room, programme or stage, as labels by code."""
    activity = placement.activity
    if name == "group":
        return {group.code: group.code for group in activity.student_groups}
    if name == "lecturer":
        return {seat.lecturer.code: seat.lecturer.label for seat in placement.seats}
    record = placement.room if name == "room" else getattr(activity, name, None)
    return {record.code: record.label} if record else {}


def _split_for_paper(columns: Mapping[str, list[Placement]], slots: set[tuple[int, int]]) -> list[Grid]:
    busy = [(heading, placements) for heading, placements in columns.items() if placements]
    if len(columns) <= _COLUMNS_ON_PAPER:
        return []
    return [
        build_grid(dict(busy[at : at + _COLUMNS_ON_PAPER]), slots)
        for at in range(0, len(busy), _COLUMNS_ON_PAPER)
    ]


def list_version_slots(version: Version) -> dict[str, list[Hours]]:
    """Lists the plan's slots by day, with any day that it has lost since this version was made."""
    return kind_of(version.plan).list_slots(version.plan, (each.day for each in version.placements))
