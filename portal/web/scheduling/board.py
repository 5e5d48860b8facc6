"""Looking at the board, and what all its routes share. Nothing here changes anything."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.messages import Message
from portal.services.common.access import is_staff
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.scheduling.board.editor import (
    BoardEditor,
    describe_edit,
    describe_placement,
    open_editor,
)
from portal.services.scheduling.board.edits import list_examiner_options
from portal.services.scheduling.board.hints import (
    DropTarget,
    build_hints,
    count_card_rows,
    find_swaps,
    judge_drop,
)
from portal.services.scheduling.board.layout import lay_out_board, list_troubled_versions
from portal.web.common.errors import refusal_page
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.plans.parts import wanted_part

pages = Blueprint("board", __name__)
_BOARD = "/schedules/<int:plan_id>/board"


def editor_at(plan_id: int, *, as_seen: bool = True) -> BoardEditor:
    part = wanted_part(plan_id)
    return open_editor(acting_user(), part, get_parameter("seen") if as_seen else None)


def get_parameter(name: str) -> str:
    return request.values.get(name, "")


def parse_target() -> DropTarget:
    return DropTarget(
        get_parameter("day"),
        request.values.get("start", -1, int),
        get_parameter("room"),
        get_parameter("onto"),
    )


def board_context(plan_id: int) -> dict[str, Any]:
    editor = editor_at(plan_id, as_seen=False)
    return {"plan": editor.part.plan, "editor": editor, "board": lay_out_board(editor)}


def answer_with_board(plan_id: int, said: Message) -> ResponseReturnValue:
    return {
        "board": render_template("scheduling/board/_board.html", said=said, **board_context(plan_id)),
        "said": in_words(said),
    }


def refused(error: RefusedError) -> ResponseReturnValue:
    """Answers a refusal with the board as it is now, since a refusal most often means that it has changed."""
    if not isinstance(error, NotAllowedError) and "seen" in request.values and request.view_args:
        with suppress(RefusedError):
            context = board_context(request.view_args["plan_id"])
            return {"board": render_template("scheduling/board/_board.html", refusal=error, **context)}, 409
    return refusal_page(error)


pages.register_error_handler(RefusedError, refused)


@pages.get(_BOARD)
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    return render_template("scheduling/board/show.html", **board_context(plan_id))


@pages.get(f"{_BOARD}/hints")
@allow(is_staff)
def hints(plan_id: int) -> ResponseReturnValue:
    snapshot = editor_at(plan_id).snapshot
    card = snapshot.card(get_parameter("card"))
    found = build_hints(snapshot, card)
    return {
        "cells": found.cells,
        "blockers": [each if isinstance(each, str) else in_words(each) for each in found.blockers],
        "rows": count_card_rows(snapshot, card),
        "hand": render_template(
            "scheduling/board/_hand.html",
            snapshot=snapshot,
            card=card,
            best=found.best,
            where=describe_placement,
        ),
    }


@pages.get(f"{_BOARD}/swaps")
@allow(is_staff)
def swaps(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    return {"swaps": dict(find_swaps(editor, editor.snapshot.card(get_parameter("card"))))}


@pages.get(f"{_BOARD}/why")
@allow(is_staff)
def why(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    judgement = judge_drop(editor, editor.snapshot.card(get_parameter("card")), parse_target())
    what = describe_edit(judgement.changes, editor.snapshot.name) if judgement.changes else None
    page = render_template(
        "scheduling/board/_why.html", judgement=judgement, what=what, target=parse_target()
    )
    return {"state": judgement.state, "why": page}


@pages.get(f"{_BOARD}/examiners")
@allow(is_staff)
def examiners(plan_id: int) -> ResponseReturnValue:
    editor, leaving = editor_at(plan_id), get_parameter("leaving")
    candidates = list_examiner_options(editor, get_parameter("card"), leaving)
    return {
        "dialog": render_template(
            "scheduling/board/_examiners.html",
            snapshot=editor.snapshot,
            leaving=leaving,
            candidates=candidates,
        )
    }


@pages.get("/office/clashes")
@allow(is_staff)
def clashes() -> ResponseReturnValue:
    """Renders the schedules in trouble. Judging all takes a moment, so the home page asks once shown."""
    return render_template("scheduling/board/_troubles.html", troubled=list_troubled_versions(acting_user()))
