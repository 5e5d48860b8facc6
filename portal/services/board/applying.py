"""The one way in which a draft is changed by hand."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from sqlalchemy import select

from portal.engine import problem
from portal.engine.editing.draft import Change
from portal.engine.message import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.edits import EditKind
from portal.models.faculty import Lecturer, Programme
from portal.models.versions import Placement, Version
from portal.services.audit import audit
from portal.services.board.editor import Editor, open_editor
from portal.services.board.history import OutOfDateError, add_edit
from portal.services.board.holds import activities_named, following, holds_of, set_holds
from portal.services.board.recount import recount
from portal.services.board.steps import Step
from portal.services.board.words import to_do
from portal.services.errors import RefusedError
from portal.services.rounds.chairs import appoint_chairs
from portal.services.schedules.amending import successor_of
from portal.services.schedules.held import held_exams
from portal.services.schedules.locks import refuse_locked_draft
from portal.services.schedules.versions import read_placements, stored_placements
from portal.services.transaction import transaction


def apply_changes(editor: Editor, changes: Sequence[Change]) -> Message:
    """One step to undo. The draft may now break rules: publishing refuses those."""
    words = to_do(changes, editor.snapshot.name)
    with editing(editor) as draft:
        holds = {}
        for code, activity in activities_named(editor.plan, Step(tuple(changes)).codes).items():
            before = after = holds_of(activity)
            for change in (each for each in changes if each.old and each.old.id == code):
                after = following(after, change)
            if after != before:
                holds[code] = (before, after)
        take_step(editor.user, draft, Step(tuple(changes), holds), words)
    return say("Done: {what}", what=words)


@contextmanager
def editing(editor: Editor) -> Iterator[Version]:
    """A transaction on the draft, which starts as a copy of the published version if there is none."""
    with transaction():
        refuse_locked_draft(editor.plan, editor.programme)
        # Again, now that nobody else can write.
        version = open_editor(editor.user, editor.plan, editor.programme, editor.stamp).version
        yield version if version.state == "draft" else _draft_from(version, editor.programme)


def take_step(user: User, draft: Version, step: Step, words: Message, kind: EditKind = "do") -> None:
    held = {each.activity.code: each.activity.label for each in held_exams(draft.plan)}
    if student := next((held[code] for code in step.codes if code in held), None):
        raise RefusedError(say("The exam of {student} has been held, so it cannot move.", student=student))
    for code, activity in activities_named(draft.plan, step.holds).items():
        before, after = step.holds[code]
        # Only what the step altered: a replacement may have been fixed since a pin that is now undone.
        set_holds(
            activity, holds_of(activity) | {key: after[key] for key in after if after[key] != before[key]}
        )
    if step.changes:
        step = replace(step, chairs=_move(draft, step))
        recount(draft, set(held))
    add_edit(user, draft, kind, words, step)
    audit(user, "board.undo" if kind == "undo" else "board.do", draft.plan, activities=", ".join(step.codes))


def _draft_from(published: Version, programme: Programme | None) -> Version:
    draft = successor_of(published)
    if programme:
        draft.programme = programme
        draft.placements = [each for each in draft.placements if each.activity.programme is programme]
    db.session.add(draft)
    db.session.flush()
    if programme:
        recount(draft, set())
    return draft


def _move(draft: Version, step: Step) -> dict[str, str]:
    """Gives the chairs that the moved exams had. Whatever has left the plan since is passed over."""
    activities, places = activities_named(draft.plan, step.codes), read_placements(draft)
    chairs: dict[str, str] = {}
    for old in (each.old for each in step.changes if each.old):
        if row_id := next((key for key, at in places.items() if _position(at) == _position(old)), None):
            del places[row_id]
            row = db.session.get_one(Placement, row_id)
            chairs |= {old.id: row.chair.code} if row.chair else {}
            db.session.delete(row)
        elif old.id in activities:
            message = say("{activity} is no longer where it was.", activity=activities[old.id].label)
            raise OutOfDateError(message)
    for row in list(stored_placements((each.new for each in step.changes if each.new), activities)):
        row.version_id = draft.id
        db.session.add(row)
    db.session.flush()
    db.session.expire(draft, ["placements"])
    if draft.plan.kind == "exams":
        wanted = chairs | dict(step.chairs)
        people = db.session.scalars(select(Lecturer).where(Lecturer.code.in_(wanted.values())))
        by_code = {each.code: each for each in people}
        appoint_chairs(draft.plan, draft.placements, {exam: by_code.get(who) for exam, who in wanted.items()})
    return chairs


def _position(at: problem.Placement) -> problem.Placement:
    return replace(at, examiners=tuple(sorted(at.examiners)))
