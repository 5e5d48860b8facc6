"""Undo and redo. A draft has one history, whoever edits it."""

from portal.engine.message import Message, say
from portal.services.board.applying import editing, take_step
from portal.services.board.editor import Editor
from portal.services.board.history import history_of, words_of
from portal.services.board.steps import Step
from portal.services.errors import RefusedError


def undo(editor: Editor) -> Message:
    with editing(editor) as draft:
        if not (done := history_of(draft).done):
            raise RefusedError(say("There is nothing to undo."))
        words = words_of(done[-1])
        take_step(editor.user, draft, Step.from_json(done[-1].step).backwards(), words, "undo")
    return say("Undone: {what}", what=words)


def redo(editor: Editor) -> Message:
    with editing(editor) as draft:
        if not (undone := history_of(draft).undone):
            raise RefusedError(say("There is nothing to redo."))
        words = words_of(undone[-1])
        take_step(editor.user, draft, Step.from_json(undone[-1].step), words, "redo")
    return say("Done: {what}", what=words)
