"""One user at the board of one schedule: the schedule as cards, and changes to it in words."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from portal.engine.diary import when
from portal.engine.editing.draft import Change, Draft
from portal.engine.problem import Party, Placement
from portal.engine.rules.essentials import missing_meetings
from portal.engine.schedule import Verdict
from portal.messages import Message, say, series
from portal.models.accounts import User
from portal.models.faculty import Programme
from portal.models.plans import PlanPart
from portal.models.versions import Version
from portal.services.common.access import may_generate
from portal.services.common.errors import RefusedError, require
from portal.services.drafts.history import require_seen
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.plans.cache import cache_for_plan
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.pinning import Decisions
from portal.services.plans.placements import read_placements
from portal.services.plans.versions import find_latest_version

Namer = Callable[[Party, str], str]


@dataclass(frozen=True)
class Card:
    """One meeting, in its place or in the tray."""

    code: str
    at: Placement | None

    @property
    def key(self) -> str:
        at = self.at
        return f"{at.day} {at.start} {at.room} {self.code}" if at else self.code


@dataclass(frozen=True)
class BoardSnapshot:
    """A version as the board works on it: the engine's draft, the cards and the rooms."""

    draft: Draft  # with stand-ins for other schedules' classes, and without exams already held
    cards: Mapping[str, Card]  # by key: all that can be picked up
    rooms: Mapping[str, str]  # code to label; one blank room if the plan has none

    @cached_property
    def verdict(self) -> Verdict:
        return self.draft.verdict()

    def card(self, key: str) -> Card:
        if key not in self.cards:
            raise RefusedError(say("That cannot be moved: it has been held, or is no longer there."))
        return self.cards[key]

    def is_pinned(self, at: Placement) -> bool:
        pins = self.draft.index.problem.pins
        return any((pin.id, pin.day, pin.start) == (at.id, at.day, at.start) for pin in pins)

    def name(self, party: Party, code: str) -> str:
        index = self.draft.index
        if party == "room":
            return self.rooms.get(code) or code
        if party == "activity" and (activity := index.activities.get(code)):
            return activity.name or index.problem.student_in(activity) or code
        lecturer = index.lecturers.get(code) if party == "lecturer" else None
        return (lecturer.name if lecturer else index.student_names.get(code)) or code


def read_snapshot(version: Version, programme: Programme | None = None) -> BoardSnapshot:
    plan, placements = version.plan, list(read_placements(version).values())
    name = ("snapshot", version.state, programme and programme.id)
    given = placements, version.decisions
    return cache_for_plan(plan, name, lambda: _build_snapshot(PlanPart(plan, programme), *given), given)


def _build_snapshot(part: PlanPart, placements: list[Placement], decisions: Decisions) -> BoardSnapshot:
    surrounded = read_surrounded_problem(part, decisions=decisions)
    own = surrounded.own_placements(placements)
    draft = Draft(surrounded.rulebook, surrounded.whole(own))
    waiting = [
        code for code, each in surrounded.own_activities.items() if +missing_meetings(draft.diary, each)
    ]
    cards = [*(Card(each.id, each) for each in own), *(Card(code, None) for code in sorted(waiting))]
    rooms = {room.code: room.label for room in read_plan_rooms(part.plan)}
    return BoardSnapshot(draft, {card.key: card for card in cards}, rooms or {"": ""})


@dataclass(frozen=True)
class BoardEditor:
    user: User
    part: PlanPart
    version: Version
    fingerprint: str  # of the version, as it was when the editor was opened

    @cached_property
    def snapshot(self) -> BoardSnapshot:
        return read_snapshot(self.version, self.part.programme)


def open_editor(user: User, part: PlanPart, seen: str | None = None) -> BoardEditor:
    """Opens the part's latest version for editing. With `seen`, it refuses if that has changed since."""
    require(may_generate(user, part))
    if (version := find_latest_version(part)) is None:
        raise RefusedError(say("There is nothing to change yet. Generate the schedule first."))
    fingerprint = version.fingerprint
    if seen is not None:
        require_seen(version, seen)
    return BoardEditor(user, part, version, fingerprint)


def describe_placement(at: Placement, name: Namer) -> Message:
    time = when(at.day, at.start)
    return say("{when} in {room}", when=time, room=name("room", at.room)) if at.room else time


def describe_edit(changes: Sequence[Change], name: Namer) -> Message:
    if (
        len(changes) == 2
        and _takes_place_of(changes[0], changes[1])
        and _takes_place_of(changes[1], changes[0])
    ):
        one, other = (name("activity", each.new.id) for each in changes if each.new)
        return say("swap {one} and {other}.", one=one, other=other)
    return say(
        "{changes}.",
        changes=series((part for each in changes for part in _describe_change(each, name)), "; "),
    )


def _takes_place_of(change: Change, other: Change) -> bool:
    old, new, vacated = change.old, change.new, other.old
    if not (old and new and vacated) or old.examiners != new.examiners:
        return False
    return (new.day, new.start, new.room) == (vacated.day, vacated.start, vacated.room)


def _describe_change(change: Change, name: Namer) -> list[Message]:
    old, new = change.old, change.new
    if new is None:
        return [say("leave out {activity}", activity=name("activity", old.id))] if old else []
    activity = name("activity", new.id)
    if old is None:
        return [say("place {activity} on {place}", activity=activity, place=describe_placement(new, name))]
    parts = []
    if (old.day, old.start, old.room) != (new.day, new.start, new.room) or old == new:
        parts.append(
            say("move {activity} to {place}", activity=activity, place=describe_placement(new, name))
        )
    if arriving := [name("lecturer", who) for who in new.examiners if who not in old.examiners]:
        leaving = [name("lecturer", who) for who in old.examiners if who not in new.examiners]
        parts.append(
            say(
                "let {new} examine {activity} in place of {old}",
                new=series(arriving, " & "),
                activity=activity,
                old=series(leaving or ["–"], " & "),
            )
        )
    return parts
