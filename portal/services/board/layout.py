"""The whole board: each day in turn, with time running down and a column for each room."""

from collections import defaultdict
from dataclasses import dataclass

from portal.documents.grid_rows import are_short
from portal.engine.diary import span_of
from portal.engine.index import Span
from portal.engine.message import Message
from portal.engine.problem import Slot
from portal.models.activities import Activity
from portal.models.versions import Placement
from portal.services.board.clashes import Clash, clashes_in
from portal.services.board.editor import Editor
from portal.services.board.history import history_of, words_of
from portal.services.board.holds import activities_named
from portal.services.board.snapshot import Card
from portal.services.schedules.browsing import colours_of
from portal.services.schedules.held import held_exams
from portal.services.schedules.locks import why_draft_is_locked
from portal.services.schedules.versions import engine_placements


@dataclass
class Tile:
    key: str
    placement: Placement
    span: Span | None
    held: bool
    pinned: bool
    clashes: bool
    lane: int = 0
    lanes: int = 1  # what overlaps in one room sits side by side


@dataclass(frozen=True)
class Board:
    days: dict[str, list[Slot]]
    tiles: dict[tuple[str, int, str], list[Tile]]  # by day, start and room
    strays: list[Tile]  # their time or room is gone
    tray: dict[str, Activity]  # by key
    colours: dict[str, int]
    clashes: list[Clash]
    to_undo: Message | None
    to_redo: Message | None
    closed: Message | None

    @property
    def has_short_slots(self) -> bool:
        return are_short((each.start, each.end) for slots in self.days.values() for each in slots)


def lay_out_board(editor: Editor) -> Board:
    closed = why_draft_is_locked(editor.plan, editor.programme)
    version, snapshot = editor.version, editor.snapshot
    index, clashes, history = snapshot.draft.index, clashes_in(version, snapshot), history_of(version)
    flagged = {key for each in clashes for key in each.cards}
    held = {each.activity for each in held_exams(editor.plan)}
    tiles, columns, strays = defaultdict(list), defaultdict(list), []
    for at, row in zip(engine_placements(version), version.placements, strict=True):
        key, span = Card(at.id, at).key, span_of(index, at)
        if key not in snapshot.cards and row.activity not in held:
            continue
        tile = Tile(key, row, span, row.activity in held, snapshot.is_pinned(at), key in flagged)
        room = "" if "" in snapshot.rooms else at.room
        if span and room in snapshot.rooms:
            tiles[at.day, at.start, room].append(tile)
            columns[room].append((span, tile))
        elif not tile.held:
            strays.append(tile)
    for column in columns.values():
        _share_lanes(column)
    astray = {each.placement.activity.code for each in strays if not each.span or each.placement.room}
    waiting = [card.code for card in snapshot.cards.values() if card.at is None and card.code not in astray]
    return Board(
        days={day: [index.slots[number] for number in numbers] for day, numbers in index.day_slots.items()},
        tiles=dict(tiles),
        strays=strays,
        tray=activities_named(editor.plan, waiting),
        colours=colours_of(version),
        clashes=clashes,
        to_undo=words_of(history.done[-1]) if history.done else None,
        to_redo=words_of(history.undone[-1]) if history.undone else None,
        closed=closed,
    )


def _share_lanes(column: list[tuple[Span, Tile]]) -> None:
    ends: list[int] = []  # the last slot taken in each lane of a run of overlapping tiles
    run: list[Tile] = []
    for span, tile in sorted(column, key=lambda pair: pair[0]):
        if all(end < span.first for end in ends):
            ends, run = [], []
        tile.lane = next((lane for lane, end in enumerate(ends) if end < span.first), len(ends))
        ends[tile.lane : tile.lane + 1] = [span.last]
        run.append(tile)
        for each in run:
            each.lanes = len(ends)
