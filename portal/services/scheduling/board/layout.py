"""The whole board: each day in turn, a column for each room, and the cards that clash."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from sqlalchemy import select

from portal.documents.grid_rows import are_short
from portal.engine import problem
from portal.engine.diary import span_of
from portal.engine.index import Span
from portal.engine.problem import Slot
from portal.engine.schedule import Violation
from portal.messages import Message
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.plans import Plan
from portal.models.versions import Placement, Version
from portal.services.bookings.published import is_booking_between
from portal.services.common.access import managed_plans
from portal.services.common.faculty import today
from portal.services.drafts.history import describe_draft_edit, read_edit_history
from portal.services.drafts.obstacles import describe_outdated
from portal.services.plans.cache import cache_for_version
from portal.services.plans.editing import describe_draft_lock
from portal.services.plans.grid import assign_colours
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import find_activities
from portal.services.plans.placements import list_dates, version_to_engine
from portal.services.plans.versions import IS_CURRENT
from portal.services.scheduling.board.causes import FaultCauses, is_fault_about
from portal.services.scheduling.board.editor import BoardEditor, BoardSnapshot, Card, read_snapshot


@dataclass(frozen=True)
class BoardClash:
    message: Message
    cards: list[str]  # keys
    page: str = ""  # the path of the page that mends it, if not the board


def _find_clashes(version: Version, snapshot: BoardSnapshot) -> list[BoardClash]:
    """Lists a version's clashes with their cards."""
    causes, found = FaultCauses(version.plan), []
    rows = dict(zip(version_to_engine(version), version.placements, strict=True))
    cards = [(key, card.at) for key, card in snapshot.cards.items() if card.at]
    own = {at.id for _, at in cards}

    def is_in_other_weeks(fault: Violation, at: problem.Placement) -> bool:
        """Whether the fault is only an exam closing its room in a week when this class does not meet."""
        if fault.rule != "availability":
            return False
        others, dates = list(causes.bookings_against(fault, at)), list_dates(version.plan, rows[at])
        return bool(others) and all(booking.dates.isdisjoint(dates) for _, booking in others)

    for fault in snapshot.verdict.faults:
        if fault.activities and own.isdisjoint(fault.activities):
            continue
        about = {key: at for key, at in cards if is_fault_about(fault, at)}
        if not any(is_in_other_weeks(fault, at) for at in about.values()):
            found += [BoardClash(each, list(about)) for each in causes.sentences([fault], about.values())]
    for at, row in rows.items():
        if at.id in own:
            found += [BoardClash(each, [Card(at.id, at).key]) for each in describe_outdated(row)]
    return found


def list_troubled_versions(user: User) -> list[tuple[Version, list[BoardClash]]]:
    """Lists the user's drafts and published versions that have clashes and are not over."""
    query = (
        select(Version)
        .join(Version.plan)
        .where(managed_plans(user), ~Plan.archived, is_booking_between(today(), date.max), IS_CURRENT)
        .order_by(Plan.first_day, Plan.id, Version.state.desc())
    )
    troubled = []
    for version in db.session.scalars(query).all():
        if clashes := _list_cached_clashes(version):
            troubled.append((version, clashes))
        if version.state == "published" and (
            dated := kind_of(version.plan).list_dated_troubles(version.plan)
        ):
            troubled.append((version, [BoardClash(message, [], page) for message, page in dated]))
    return troubled


def _list_cached_clashes(version: Version) -> list[BoardClash]:
    return cache_for_version(version, "clashes", lambda: _find_clashes(version, read_snapshot(version)))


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
    clashes: list[BoardClash]
    to_undo: Message | None
    to_redo: Message | None
    closed: Message | None

    @property
    def has_short_slots(self) -> bool:
        return are_short((each.start, each.end) for slots in self.days.values() for each in slots)


def lay_out_board(editor: BoardEditor) -> Board:
    closed = describe_draft_lock(editor.part)
    version, snapshot = editor.version, editor.snapshot
    index, clashes, history = (
        snapshot.draft.index,
        _find_clashes(version, snapshot),
        read_edit_history(version),
    )
    flagged = {key for each in clashes for key in each.cards}
    held = {each.activity for each in kind_of(version.plan).list_held(version.plan)}
    tiles, columns, strays = defaultdict(list), defaultdict(list), []
    for at, row in zip(version_to_engine(version), version.placements, strict=True):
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
        tray=find_activities(editor.part.plan, waiting),
        colours=assign_colours(version),
        clashes=clashes,
        to_undo=describe_draft_edit(history.done[-1]) if history.done else None,
        to_redo=describe_draft_edit(history.undone[-1]) if history.undone else None,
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
