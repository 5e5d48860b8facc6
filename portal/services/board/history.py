"""A draft's changes by hand: what can be undone or redone, and what somebody has not seen."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import select

from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.edits import Edit, EditKind
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.board.holds import activities_named, holds_of, set_holds
from portal.services.board.steps import Step
from portal.services.errors import RefusedError
from portal.services.schedules.versions import version_of
from portal.services.transaction import transaction

_MOST_TOLD = 10


class OutOfDateError(RefusedError):
    """The user acted on a state of the schedule that is no longer the current one."""


@dataclass(frozen=True)
class History:
    done: list[Edit]  # the last is the next to undo
    undone: list[Edit]  # the last is the next to redo


def history_of(version: Version) -> History:
    done: list[Edit] = []
    undone: list[Edit] = []
    for edit in _edits_after(version, 0):
        if edit.kind == "do":
            done, undone = [*done, edit], []
        elif edit.kind == "undo":
            undone.append(done.pop())
        elif edit.kind == "redo":
            done.append(undone.pop())
    return History(done, undone)


def add_edit(user: User, draft: Version, kind: EditKind, words: Message, step: Step) -> None:
    draft.revision += 1
    columns = {"kind": kind, "words": words.to_json(), "step": step.to_json()}
    db.session.add(Edit(version_id=draft.id, revision=draft.revision, user=user, **columns))


def note_change(user: User, draft: Version, words: Message) -> None:
    """Of a change that was not made on the board, so that whoever has the draft open is told of it."""
    add_edit(user, draft, "note", words, Step())


def require_seen(version: Version, stamp: str) -> None:
    if stamp != version.stamp:
        _refuse_unseen_edits(version, stamp)
        raise OutOfDateError(say("Nothing was changed: this schedule has been replaced since you opened it."))


@contextmanager
def as_seen(plan: Plan, programme: Programme | None, stamp: str) -> Iterator[None]:
    """A transaction in which to publish, replace or discard the draft, unless it has edits beyond `stamp`."""
    with transaction():
        if draft := version_of(plan, "draft", programme):
            _refuse_unseen_edits(draft, stamp)
        yield


def _refuse_unseen_edits(version: Version, stamp: str) -> None:
    seen = re.fullmatch(rf"{version.id}\.([0-9]{{1,9}})", stamp)
    if edits := _edits_after(version, int(seen[1]) if seen else 0):
        raise OutOfDateError(
            say("Nothing was changed: the draft has been edited since you opened it."),
            (say("{who}: {what}", who=each.user.label, what=words_of(each)) for each in edits[-_MOST_TOLD:]),
        )


def words_of(edit: Edit) -> Message:
    words = Message.from_json(edit.words)
    return say("Undone: {what}", what=words) if edit.kind == "undo" else words


def release_holds(draft: Version) -> None:
    """A discarded draft takes with it the pins and fixed examiners that were set on its board."""
    for edit in reversed(history_of(draft).done):
        holds = Step.from_json(edit.step).holds
        for code, activity in activities_named(draft.plan, holds).items():
            before, after = holds[code]
            if holds_of(activity) == after:
                set_holds(activity, before)


def _edits_after(version: Version, revision: int) -> Sequence[Edit]:
    if version.state != "draft" or version.revision <= revision:
        return []
    query = select(Edit).where(Edit.version_id == version.id, Edit.revision > revision)
    return db.session.scalars(query.order_by(Edit.revision)).all()
