"""Changing one examiner, from a ranked list."""

from dataclasses import dataclass, replace

from portal.engine.editing.draft import Change, Draft
from portal.engine.editing.panels import Replacement, replacements
from portal.engine.message import Message, say
from portal.engine.problem import Placement
from portal.services.board.applying import apply_changes
from portal.services.board.causes import Causes
from portal.services.board.editor import Editor
from portal.services.errors import RefusedError


@dataclass(frozen=True)
class Candidate:
    option: Replacement
    against: list[Message]  # none: free


def candidates_for(editor: Editor, key: str, leaving: str) -> list[Candidate]:
    causes = Causes(editor.plan)
    return [
        Candidate(each, causes.sentences(each.hint.faults, [each.hint.placement]))
        for each in _replacements(editor, _seated(editor, key, leaving), leaving)
    ]


def change_examiner(editor: Editor, key: str, leaving: str, arriving: str) -> Message:
    at = _seated(editor, key, leaving)
    chosen = next((each for each in _replacements(editor, at, leaving) if each.lecturer.id == arriving), None)
    if chosen is None:
        raise RefusedError(say("That lecturer cannot examine this student."))
    if chosen.hint.faults:
        reasons = Causes(editor.plan).sentences(chosen.hint.faults, [chosen.hint.placement])
        raise RefusedError(say("That lecturer is not free then."), reasons)
    return apply_changes(editor, [Change(at, chosen.hint.placement)])


def _seated(editor: Editor, key: str, examiner: str) -> Placement:
    at = editor.snapshot.card(key).at
    if at is None or examiner not in at.examiners:
        raise RefusedError(say("That lecturer is not on this panel."))
    return at


def _replacements(editor: Editor, at: Placement, leaving: str) -> list[Replacement]:
    """The seat is opened first, as it may be fixed."""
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
