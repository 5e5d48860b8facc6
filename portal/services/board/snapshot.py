"""A schedule as the board works on it: plain data, with no tie to the database."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from portal.engine.editing.draft import Draft
from portal.engine.message import say
from portal.engine.problem import Party, Placement
from portal.engine.rules.essentials import missing_meetings
from portal.engine.schedule import Verdict
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.errors import RefusedError
from portal.services.plan_cache import remembered
from portal.services.schedules.members import rooms_of
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import read_placements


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
class Snapshot:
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
            student = activity.groups if index.problem.kind == "exams" else ()
            return activity.name or next(iter(student), code)
        lecturer = index.lecturers.get(code) if party == "lecturer" else None
        return (lecturer.name if lecturer else index.student_names.get(code)) or code


def snapshot_of(version: Version, programme: Programme | None = None) -> Snapshot:
    plan, placements = version.plan, list(read_placements(version).values())
    name = ("snapshot", version.state, programme and programme.id)
    return remembered(plan, name, lambda: _read_snapshot(plan, programme, placements), placements)


def _read_snapshot(plan: Plan, programme: Programme | None, placements: list[Placement]) -> Snapshot:
    setting = setting_of(plan, programme)
    own = setting.own_placements(placements)
    draft = Draft(setting.rulebook, setting.whole(own))
    waiting = [code for code, each in setting.own_activities.items() if +missing_meetings(draft.diary, each)]
    cards = [*(Card(each.id, each) for each in own), *(Card(code, None) for code in sorted(waiting))]
    rooms = {room.code: room.label for room in rooms_of(plan)}
    return Snapshot(draft, {card.key: card for card in cards}, rooms or {"": ""})
