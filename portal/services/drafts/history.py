"""A draft's changes by hand: the steps that can be undone, the pins that they set, and who has seen them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

from sqlalchemy import select

from portal.engine.editing.draft import Change
from portal.engine.problem import Placement
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.edits import Edit, EditKind
from portal.models.plans import PlanPart
from portal.models.versions import Version
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction
from portal.services.plans.pinning import Pinning, with_pin, without_pin
from portal.services.plans.placements import placement_from_json
from portal.services.plans.versions import find_draft

_MOST_TOLD = 10
DRAFT_REPLACED = say("That draft has been replaced. Look at the current one first.")


@dataclass(frozen=True)
class EditStep:
    """What one edit changed, with enough to undo it. The mappings are by activity code."""

    changes: tuple[Change, ...] = ()
    pinnings: Mapping[str, tuple[Pinning, Pinning]] = field(default_factory=dict)  # before and after
    chairs: Mapping[str, str] = field(default_factory=dict)  # before

    @property
    def codes(self) -> list[str]:
        moved = (at.id for change in self.changes for at in (change.old, change.new) if at)
        return list(dict.fromkeys([*moved, *self.pinnings]))

    def backwards(self) -> "EditStep":
        return EditStep(
            tuple(Change(each.new, each.old) for each in reversed(self.changes)),
            {code: (after, before) for code, (before, after) in self.pinnings.items()},
            self.chairs,
        )

    def to_json(self) -> dict[str, Any]:
        return {"changes": list(map(asdict, self.changes)), "holds": self.pinnings, "chairs": self.chairs}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "EditStep":
        changes = (
            Change(_parse_placement(each["old"]), _parse_placement(each["new"])) for each in data["changes"]
        )
        return cls(tuple(changes), data["holds"], data["chairs"])


def _parse_placement(data: Mapping[str, Any] | None) -> Placement | None:
    return placement_from_json(data) if data else None


def with_pins_moved(pinning: Pinning, change: Change) -> Pinning:
    """Moves a pin along with its meeting. Whoever takes a fixed examiner's seat is fixed in turn."""
    old, new = change.old, change.new
    if old and without_pin(pinning, old) != pinning:
        pinning = with_pin(without_pin(pinning, old), new) if new else without_pin(pinning, old)
    if not (old and new):
        return pinning
    leaving = [who for who in pinning["examiners"] if who in old.examiners and who not in new.examiners]
    if not leaving:
        return pinning
    staying = [who for who in pinning["examiners"] if who not in leaving]
    arriving = [who for who in new.examiners if who not in old.examiners and who not in staying]
    return pinning | {"examiners": staying + arriving[: len(leaving)]}


def with_step_taken(pinning: Pinning, before: Pinning, after: Pinning) -> Pinning:
    """Changes only what a step altered, since the office may have decided otherwise about the rest."""
    changed = dict(pinning)
    for key, current in pinning.items():
        gone = [each for each in before[key] if each not in after[key]]
        if all(each in current for each in gone):
            staying = [each for each in current if each not in gone]
            changed[key] = staying + [each for each in after[key] if each not in before[key] + staying]
        elif key == "pins":  # an absence has moved it, or changed its panel
            changed[key] = after[key]
    return changed


class OutOfDateError(RefusedError):
    """The user acted on a state of the schedule that is no longer the current one."""


@dataclass(frozen=True)
class EditHistory:
    done: list[Edit]  # the last is the next to undo
    undone: list[Edit]  # the last is the next to redo


def read_edit_history(version: Version) -> EditHistory:
    done: list[Edit] = []
    undone: list[Edit] = []
    for edit in _list_edits_after(version, 0):
        if edit.kind == "do":
            done, undone = [*done, edit], []
        elif edit.kind == "undo":
            undone.append(done.pop())
        elif edit.kind == "redo":
            done.append(undone.pop())
    return EditHistory(done, undone)


def add_edit(user: User, draft: Version, kind: EditKind, words: Message, step: EditStep) -> None:
    draft.revision += 1
    columns = {"kind": kind, "words": words.to_json(), "step": step.to_json()}
    db.session.add(Edit(version_id=draft.id, revision=draft.revision, user=user, **columns))


def note_change(user: User, draft: Version, words: Message) -> None:
    """Records a change that was not made on the board, so that whoever has the draft open is told of it."""
    add_edit(user, draft, "note", words, EditStep())


def require_seen(version: Version, fingerprint: str) -> None:
    """Refuses if the version was edited or replaced since the user's page got this fingerprint."""
    if fingerprint != version.fingerprint:
        _refuse_unseen_edits(version, fingerprint)
        raise OutOfDateError(say("Nothing was changed: this schedule has been replaced since you opened it."))


@contextmanager
def unless_edited(part: PlanPart, seen: str | None) -> Iterator[None]:
    """Opens a transaction in which to publish, replace or discard the part's draft.

    `seen` is the fingerprint that the user's page had. If one is given, later edits by hand are refused.
    """
    with transaction():
        if seen is not None and (draft := find_draft(part)):
            _refuse_unseen_edits(draft, seen)
        yield


def _refuse_unseen_edits(version: Version, fingerprint: str) -> None:
    seen = re.fullmatch(rf"{version.id}\.([0-9]{{1,9}})", fingerprint)
    if edits := _list_edits_after(version, int(seen[1]) if seen else 0):
        raise OutOfDateError(
            say("Nothing was changed: the draft has been edited since you opened it."),
            (
                say("{who}: {what}", who=each.user.label, what=describe_draft_edit(each))
                for each in edits[-_MOST_TOLD:]
            ),
        )


def describe_draft_edit(edit: Edit) -> Message:
    words = Message.from_json(edit.words)
    return say("Undone: {what}", what=words) if edit.kind == "undo" else words


def _list_edits_after(version: Version, revision: int) -> Sequence[Edit]:
    if version.state != "draft" or version.revision <= revision:
        return []
    query = select(Edit).where(Edit.version_id == version.id, Edit.revision > revision)
    return db.session.scalars(query.order_by(Edit.revision)).all()
