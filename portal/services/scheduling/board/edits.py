"""Changes a draft by hand: dropping, pinning, changing an examiner, undo and redo."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

from sqlalchemy import select

from portal.engine import problem
from portal.engine.editing.draft import Change, Draft
from portal.engine.editing.hints import free_places_near
from portal.engine.editing.panels import Replacement, replacements
from portal.engine.editing.room_making import ways_to_make_room
from portal.engine.editing.trials import Trials
from portal.messages import Message, as_message, say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.edits import EditKind
from portal.models.faculty import Lecturer, Programme
from portal.models.versions import Placement, Version
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError
from portal.services.common.transaction import transaction
from portal.services.drafts import history
from portal.services.drafts.history import EditStep, OutOfDateError
from portal.services.drafts.saving import recount_draft
from portal.services.plans.editing import refuse_locked_draft
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import find_activities
from portal.services.plans.pinning import count_meetings, read_pinning, set_pinning, with_pin, without_pin
from portal.services.plans.placements import engine_to_placements, read_placements
from portal.services.plans.versions import copy_version
from portal.services.scheduling.board.causes import FaultCauses, is_fault_about
from portal.services.scheduling.board.editor import (
    BoardEditor,
    BoardSnapshot,
    Card,
    describe_edit,
    describe_placement,
    open_editor,
)
from portal.services.scheduling.board.hints import DropJudgement, DropTarget, judge_drop, place_card

_MOST_INSTEAD = 2


def apply_changes(editor: BoardEditor, changes: Sequence[Change]) -> Message:
    """Applies changes as one step to undo. The draft may now break rules: publishing refuses those."""
    words = describe_edit(changes, editor.snapshot.name)
    with _editing(editor) as draft:
        pinnings = {}
        for code, activity in find_activities(editor.part.plan, EditStep(tuple(changes)).codes).items():
            before = after = read_pinning(draft, activity)
            for change in (each for each in changes if each.old and each.old.id == code):
                after = history.with_pins_moved(after, change)
            if after != before:
                pinnings[code] = (before, after)
        _take_step(editor.user, draft, EditStep(tuple(changes), pinnings), words)
    return say("Done: {what}", what=words)


@contextmanager
def _editing(editor: BoardEditor) -> Iterator[Version]:
    """Opens a transaction on the draft, which starts as a copy of the published version if there is none."""
    with transaction():
        refuse_locked_draft(editor.part)
        # Again, now that nobody else can write.
        version = open_editor(editor.user, editor.part, editor.fingerprint).version
        yield version if version.state == "draft" else _copy_to_draft(version, editor.part.programme)


def _take_step(user: User, draft: Version, step: EditStep, words: Message, kind: EditKind = "do") -> None:
    held = {each.activity.code: each.activity.label for each in kind_of(draft.plan).list_held(draft.plan)}
    if student := next((held[code] for code in step.codes if code in held), None):
        raise RefusedError(say("The exam of {student} has been held, so it cannot move.", student=student))
    for code, activity in find_activities(draft.plan, step.pinnings).items():
        set_pinning(
            draft, activity, history.with_step_taken(read_pinning(draft, activity), *step.pinnings[code])
        )
    if step.changes:
        step = replace(step, chairs=_move_placements(draft, step))
        recount_draft(draft, set(held))
    history.add_edit(user, draft, kind, words, step)
    audit(user, "board.undo" if kind == "undo" else "board.do", draft.plan, activities=", ".join(step.codes))


def _copy_to_draft(published: Version, programme: Programme | None) -> Version:
    draft = copy_version(published)
    if programme:
        draft.programme = programme
        draft.placements = [each for each in draft.placements if each.activity.programme is programme]
    db.session.add(draft)
    db.session.flush()
    if programme:
        recount_draft(draft, set())
    return draft


def _move_placements(draft: Version, step: EditStep) -> dict[str, str]:
    """Moves a step's placements, and returns their former chairs. What has left the plan is passed over."""
    activities, places = find_activities(draft.plan, step.codes), read_placements(draft)
    chairs: dict[str, str] = {}
    for old in (each.old for each in step.changes if each.old):
        if row_id := next(
            (key for key, at in places.items() if _sort_examiners(at) == _sort_examiners(old)), None
        ):
            del places[row_id]
            row = db.session.get_one(Placement, row_id)
            chairs |= {old.id: row.chair.code} if row.chair else {}
            db.session.delete(row)
        elif old.id in activities:
            message = say("{activity} is no longer where it was.", activity=activities[old.id].label)
            raise OutOfDateError(message)
    for row in list(engine_to_placements((each.new for each in step.changes if each.new), activities)):
        row.version_id = draft.id
        db.session.add(row)
    db.session.flush()
    db.session.expire(draft, ["placements"])
    wanted = chairs | dict(step.chairs)
    people = db.session.scalars(select(Lecturer).where(Lecturer.code.in_(wanted.values())))
    by_code = {each.code: each for each in people}
    earlier = {exam: by_code.get(who) for exam, who in wanted.items()}
    kind_of(draft.plan).appoint_chairs(draft.plan, draft.placements, earlier)
    return chairs


def _sort_examiners(at: problem.Placement) -> problem.Placement:
    return replace(at, examiners=tuple(sorted(at.examiners)))


@dataclass(frozen=True)
class DropOffer:
    """A way to go on from a blocked drop."""

    kind: Literal["repair", "leave_out", "instead", "anyway"]
    changes: tuple[Change, ...]
    besides: Message  # what else it does; or where it goes instead

    @property
    def fingerprint(self) -> str:
        """The changes' fingerprint. Accepting works the offers out again, and makes only what was read."""
        return hashlib.sha256(repr(self.changes).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class BlockedDrop:
    reasons: list[Message]
    offers: list[DropOffer]
    why_no_repair: Message | None


def drop_card(editor: BoardEditor, key: str, target: DropTarget, accepted: str = "") -> Message | BlockedDrop:
    """Drops a card on a target, or says what stands in the way. `accepted` is an offer's fingerprint."""
    card = editor.snapshot.card(key)
    if card.at and editor.snapshot.is_pinned(card.at):
        raise RefusedError(say("It is pinned. Unpin it first."))
    judgement = judge_drop(editor, card, target)
    # Nothing goes to the tray unasked.
    if judgement.state != "blocked" and all(each.new for each in judgement.changes):
        return apply_changes(editor, judgement.changes)
    blocked = _explain_block(editor.snapshot, card, target, judgement)
    if offer := next((each for each in blocked.offers if each.fingerprint == accepted), None):
        return apply_changes(editor, offer.changes)
    return blocked


def take_out_card(editor: BoardEditor, key: str) -> Message:
    if (at := editor.snapshot.card(key).at) is None:
        raise RefusedError(say("It is in the tray already."))
    return apply_changes(editor, [Change(at, None)])


def _explain_block(
    snapshot: BoardSnapshot, card: Card, target: DropTarget, judgement: DropJudgement
) -> BlockedDrop:
    if not (new := place_card(snapshot, card, target)):
        return BlockedDrop(judgement.reasons, [], None)
    wanted, offers = Change(card.at, new), []
    for repair in ways_to_make_room(snapshot.draft, wanted):
        first, *rest = repair.changes
        besides = [Change(new, first.new)] * (first != wanted) + rest
        offers.append(DropOffer("repair", repair.changes, describe_edit(besides or [wanted], snapshot.name)))
    why_none = None if offers else _describe_no_repair(snapshot, wanted)
    if judgement.state != "blocked":
        offers.append(
            DropOffer("leave_out", judgement.changes, describe_edit(judgement.changes[1:], snapshot.name))
        )
    elif judgement.changes and not any(
        each.old and snapshot.is_pinned(each.old) for each in judgement.changes
    ):
        changes = judgement.changes if card.at else (wanted,)
        offers.append(DropOffer("anyway", changes, describe_edit(changes, snapshot.name)))
    offers += _offer_nearby(snapshot, wanted)
    reasons = judgement.reasons or [
        each.message for each in Trials(snapshot.draft, new.id, None).hint(new).faults
    ]
    return BlockedDrop(reasons, offers, why_none)


def _offer_nearby(snapshot: BoardSnapshot, wanted: Change) -> list[DropOffer]:
    """Offers free places near a blocked one: the wanted time in another room, or else the nearest times."""
    assert wanted.new
    old, near = (
        wanted.old,
        (each.placement for each in free_places_near(snapshot.draft, wanted.old, wanted.new)),
    )
    home = old and (old.day, old.start)
    new_time = (wanted.new.day, wanted.new.start) != home
    others = [at for at in near if at != old and not (new_time and (at.day, at.start) == home)]
    return [
        DropOffer("instead", (Change(old, at),), describe_placement(at, snapshot.name))
        for at in others[:_MOST_INSTEAD]
    ]


def _describe_no_repair(snapshot: BoardSnapshot, wanted: Change) -> Message:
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


def set_pinned(editor: BoardEditor, key: str, wanted: bool) -> Message:
    snapshot = editor.snapshot
    if (at := snapshot.card(key).at) is None:
        raise RefusedError(say("Give it a place first."))
    faults = snapshot.verdict.faults if wanted else ()
    if against := [each for each in faults if is_fault_about(each, at) and each.rule != "pin"]:
        reasons = FaultCauses(editor.part.plan).sentences(against, [at])
        raise RefusedError(say("It cannot be pinned where it clashes."), reasons)
    name = snapshot.name("activity", at.id)
    words = say("pin {activity}.", activity=name) if wanted else say("unpin {activity}.", activity=name)
    with _editing(editor) as draft:
        pinnings = {}
        for code, activity in find_activities(editor.part.plan, [at.id]).items():
            before = read_pinning(draft, activity)
            after = with_pin(before, at) if wanted else without_pin(before, at)
            if len(after["pins"]) > count_meetings(activity):  # one of them is where no meeting is
                starts = [[each.day, each.start] for each in snapshot.draft.placements if each.id == code]
                after["pins"] = [pin for pin in after["pins"] if pin[:2] in starts]
                words = say("pin {activity} here instead.", activity=name)
            pinnings[code] = (before, after)
        _take_step(editor.user, draft, EditStep(pinnings=pinnings), words)
    return say("Done: {what}", what=words)


@dataclass(frozen=True)
class ExaminerOption:
    option: Replacement
    against: list[Message]  # none: free
    warning: Message | None


def list_examiner_options(editor: BoardEditor, key: str, leaving: str) -> list[ExaminerOption]:
    causes = FaultCauses(editor.part.plan)
    return [
        ExaminerOption(
            each,
            causes.sentences(each.hint.faults, [each.hint.placement]),
            _describe_lost_chair(editor, each, leaving),
        )
        for each in _list_replacements(editor, _require_seated(editor, key, leaving), leaving)
    ]


def change_examiner(editor: BoardEditor, key: str, leaving: str, arriving: str) -> Message:
    at = _require_seated(editor, key, leaving)
    chosen = next(
        (each for each in _list_replacements(editor, at, leaving) if each.lecturer.id == arriving), None
    )
    if chosen is None:
        raise RefusedError(say("That lecturer cannot examine this student."))
    if chosen.hint.faults:
        reasons = FaultCauses(editor.part.plan).sentences(chosen.hint.faults, [chosen.hint.placement])
        raise RefusedError(say("That lecturer is not free then."), reasons)
    warning = _describe_lost_chair(editor, chosen, leaving)
    done = apply_changes(editor, [Change(at, chosen.hint.placement)])
    return as_message(series([done, warning], " ")) if warning else done


def _describe_lost_chair(editor: BoardEditor, option: Replacement, leaving: str) -> Message | None:
    lecturers = editor.snapshot.draft.index.lecturers
    chairs = {code for code, each in lecturers.items() if each.chair}
    if leaving in chairs and chairs.isdisjoint(option.hint.placement.examiners):
        return say("Nobody on this panel may then chair.")
    return None


def _require_seated(editor: BoardEditor, key: str, examiner: str) -> problem.Placement:
    at = editor.snapshot.card(key).at
    if at is None or examiner not in at.examiners:
        raise RefusedError(say("That lecturer is not on this panel."))
    return at


def _list_replacements(editor: BoardEditor, at: problem.Placement, leaving: str) -> list[Replacement]:
    """Lists who could replace an examiner. The seat is opened first, as it may be fixed."""
    draft = editor.snapshot.draft
    activities = tuple(
        replace(each, examiners=tuple(who for who in each.examiners if who != leaving))
        if each.id == at.id
        else each
        for each in draft.index.problem.activities
    )
    return replacements(
        Draft.of(replace(draft.index.problem, activities=activities), draft.placements), at, leaving
    )


def undo_edit(editor: BoardEditor) -> Message:
    with _editing(editor) as draft:
        if not (done := history.read_edit_history(draft).done):
            raise RefusedError(say("There is nothing to undo."))
        words = history.describe_draft_edit(done[-1])
        _take_step(editor.user, draft, EditStep.from_json(done[-1].step).backwards(), words, "undo")
    return say("Undone: {what}", what=words)


def redo_edit(editor: BoardEditor) -> Message:
    with _editing(editor) as draft:
        if not (undone := history.read_edit_history(draft).undone):
            raise RefusedError(say("There is nothing to redo."))
        words = history.describe_draft_edit(undone[-1])
        _take_step(editor.user, draft, EditStep.from_json(undone[-1].step), words, "redo")
    return say("Done: {what}", what=words)
