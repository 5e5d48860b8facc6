"""A pinned meeting keeps its time, its room and its examiners through every search."""

from portal.engine.message import Message, say
from portal.services.board.applying import editing, take_step
from portal.services.board.causes import Causes, concerns
from portal.services.board.editor import Editor
from portal.services.board.holds import activities_named, holds_of, pinned, unpinned
from portal.services.board.steps import Step
from portal.services.errors import RefusedError


def set_pinned(editor: Editor, key: str, wanted: bool) -> Message:
    snapshot = editor.snapshot
    if (at := snapshot.card(key).at) is None:
        raise RefusedError(say("Give it a place first."))
    faults = snapshot.verdict.faults if wanted else ()
    if against := [each for each in faults if concerns(each, at) and each.rule != "pin"]:
        reasons = Causes(editor.plan).sentences(against, [at])
        raise RefusedError(say("It cannot be pinned where it clashes."), reasons)
    name = snapshot.name("activity", at.id)
    words = say("pin {activity}.", activity=name) if wanted else say("unpin {activity}.", activity=name)
    with editing(editor) as draft:
        holds = {}
        for code, activity in activities_named(editor.plan, [at.id]).items():
            before = holds_of(activity)
            holds[code] = (before, (pinned if wanted else unpinned)(before, at))
        take_step(editor.user, draft, Step(holds=holds), words)
    return say("Done: {what}", what=words)
