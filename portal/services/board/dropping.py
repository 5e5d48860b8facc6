"""A drop: it is made, or else the ways to make room for it are offered."""

import hashlib
from dataclasses import dataclass
from typing import Literal

from portal.engine.editing.draft import Change
from portal.engine.editing.hints import free_places_near
from portal.engine.editing.room_making import ways_to_make_room
from portal.engine.editing.trials import Trials
from portal.engine.message import Message, say
from portal.services.board.applying import apply_changes
from portal.services.board.editor import Editor
from portal.services.board.judging import Judgement, Target, judge_drop, placed_at
from portal.services.board.snapshot import Card, Snapshot
from portal.services.board.words import to_do, where
from portal.services.errors import RefusedError

_MOST_INSTEAD = 2


@dataclass(frozen=True)
class Offer:
    kind: Literal["repair", "leave_out", "instead", "anyway"]
    changes: tuple[Change, ...]
    besides: Message  # what else it does; or where it goes instead

    @property
    def token(self) -> str:
        """Accepting works the offers out again, so that nothing is made but what was read."""
        return hashlib.sha256(repr(self.changes).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Blocked:
    reasons: list[Message]
    offers: list[Offer]
    why_no_repair: Message | None


def drop(editor: Editor, key: str, target: Target, accepted: str = "") -> Message | Blocked:
    """Says what was done, or what stands in the way. `accepted` is the token of an offer."""
    card = editor.snapshot.card(key)
    if card.at and editor.snapshot.is_pinned(card.at):
        raise RefusedError(say("It is pinned. Unpin it first."))
    judgement = judge_drop(editor, card, target)
    # Nothing goes to the tray unasked.
    if judgement.state != "blocked" and all(each.new for each in judgement.changes):
        return apply_changes(editor, judgement.changes)
    blocked = _blocked(editor.snapshot, card, target, judgement)
    if offer := next((each for each in blocked.offers if each.token == accepted), None):
        return apply_changes(editor, offer.changes)
    return blocked


def take_out(editor: Editor, key: str) -> Message:
    if (at := editor.snapshot.card(key).at) is None:
        raise RefusedError(say("It is in the tray already."))
    return apply_changes(editor, [Change(at, None)])


def _blocked(snapshot: Snapshot, card: Card, target: Target, judgement: Judgement) -> Blocked:
    if not (new := placed_at(snapshot, card, target)):
        return Blocked(judgement.reasons, [], None)
    wanted, offers = Change(card.at, new), []
    for repair in ways_to_make_room(snapshot.draft, wanted):
        first, *rest = repair.changes
        besides = [Change(new, first.new)] * (first != wanted) + rest
        offers.append(Offer("repair", repair.changes, to_do(besides or [wanted], snapshot.name)))
    why_none = None if offers else _why_no_repair(snapshot, wanted)
    if judgement.state != "blocked":
        offers.append(Offer("leave_out", judgement.changes, to_do(judgement.changes[1:], snapshot.name)))
    elif judgement.changes and not any(
        each.old and snapshot.is_pinned(each.old) for each in judgement.changes
    ):
        changes = judgement.changes if card.at else (wanted,)
        offers.append(Offer("anyway", changes, to_do(changes, snapshot.name)))
    offers += _instead(snapshot, wanted)
    reasons = judgement.reasons or [
        each.message for each in Trials(snapshot.draft, new.id, None).hint(new).faults
    ]
    return Blocked(reasons, offers, why_none)


def _instead(snapshot: Snapshot, wanted: Change) -> list[Offer]:
    """The wanted time in another room, or else the nearest times."""
    assert wanted.new
    old, near = (
        wanted.old,
        (each.placement for each in free_places_near(snapshot.draft, wanted.old, wanted.new)),
    )
    home = old and (old.day, old.start)
    new_time = (wanted.new.day, wanted.new.start) != home
    others = [at for at in near if at != old and not (new_time and (at.day, at.start) == home)]
    return [Offer("instead", (Change(old, at),), where(at, snapshot.name)) for at in others[:_MOST_INSTEAD]]


def _why_no_repair(snapshot: Snapshot, wanted: Change) -> Message:
    assert wanted.new
    faults = Trials(snapshot.draft, wanted.new.id, wanted.old).hint(wanted.new).faults
    if any(each.rule in ("availability", "room", "capacity") for each in faults):
        return say("Moving others would not help: this time or room is not open to it.")
    others = {code for each in faults for code in each.activities} - {wanted.new.id}
    if any(
        at.id in others and at.day == wanted.new.day and snapshot.is_pinned(at)
        for at in snapshot.draft.placements
    ):
        return say("What is in the way is pinned, or belongs to another schedule.")
    return say("No small repair was found: what is in the way has no free place to go to.")
