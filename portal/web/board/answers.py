"""What the board's routes share: reading which schedule and cell are meant, and answering in JSON."""

from contextlib import suppress
from typing import Any

from flask import render_template, request
from flask.typing import ResponseReturnValue

from portal.engine.message import Message
from portal.services.board.editor import Editor, open_editor
from portal.services.board.judging import Target
from portal.services.board.layout import lay_out_board
from portal.services.errors import NotAllowedError, RefusedError
from portal.web.errors import refusal_page
from portal.web.guard import acting_user
from portal.web.language import in_words
from portal.web.schedules.parts import wanted_part


def editor_at(plan_id: int, *, as_seen: bool = True) -> Editor:
    part = wanted_part(plan_id)
    return open_editor(acting_user(), *part, given("seen") if as_seen else None)


def given(name: str) -> str:
    return request.values.get(name, "")


def target() -> Target:
    return Target(given("day"), request.values.get("start", -1, int), given("room"), given("onto"))


def board_context(plan_id: int) -> dict[str, Any]:
    editor = editor_at(plan_id, as_seen=False)
    return {"plan": editor.plan, "editor": editor, "board": lay_out_board(editor)}


def done(plan_id: int, said: Message) -> ResponseReturnValue:
    return {
        "board": render_template("board/_board.html", said=said, **board_context(plan_id)),
        "said": in_words(said),
    }


def refused(error: RefusedError) -> ResponseReturnValue:
    """With the board as it is now, since a refusal most often means that it has changed."""
    if not isinstance(error, NotAllowedError) and "seen" in request.values and request.view_args:
        with suppress(RefusedError):
            context = board_context(request.view_args["plan_id"])
            return {"board": render_template("board/_board.html", refusal=error, **context)}, 409
    return refusal_page(error)
