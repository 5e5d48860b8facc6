"""Looking at the board, and what all its routes share. Nothing here changes anything."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from portal.messages import Message
from portal.services.common.access import is_staff
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.scheduling.board.editor import Editor, open_editor, to_do, where
from portal.services.scheduling.board.edits import candidates_for
from portal.services.scheduling.board.hints import Target, hints_for, judge_drop, rows_of, swaps_for
from portal.services.scheduling.board.layout import lay_out_board, troubled_versions
from portal.web.common.errors import refusal_page
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words
from portal.web.plans.parts import wanted_part

pages = Blueprint("board", __name__)
_BOARD = "/schedules/<int:plan_id>/board"


def editor_at(plan_id: int, *, as_seen: bool = True) -> Editor:
    part = wanted_part(plan_id)
    return open_editor(acting_user(), part, given("seen") if as_seen else None)


def given(name: str) -> str:
    return request.values.get(name, "")


def target() -> Target:
    return Target(given("day"), request.values.get("start", -1, int), given("room"), given("onto"))


def board_context(plan_id: int) -> dict[str, Any]:
    editor = editor_at(plan_id, as_seen=False)
    return {"plan": editor.part.plan, "editor": editor, "board": lay_out_board(editor)}


def done(plan_id: int, said: Message) -> ResponseReturnValue:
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
    card = snapshot.card(given("card"))
    found = hints_for(snapshot, card)
    return {
        "cells": found.cells,
        "blockers": [each if isinstance(each, str) else in_words(each) for each in found.blockers],
        "rows": rows_of(snapshot, card),
        "hand": render_template(
            "scheduling/board/_hand.html", snapshot=snapshot, card=card, best=found.best, where=where
        ),
    }


@pages.get(f"{_BOARD}/swaps")
@allow(is_staff)
def swaps(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    return {"swaps": dict(swaps_for(editor, editor.snapshot.card(given("card"))))}


@pages.get(f"{_BOARD}/why")
@allow(is_staff)
def why(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    judgement = judge_drop(editor, editor.snapshot.card(given("card")), target())
    what = to_do(judgement.changes, editor.snapshot.name) if judgement.changes else None
    page = render_template("scheduling/board/_why.html", judgement=judgement, what=what, target=target())
    return {"state": judgement.state, "why": page}


@pages.get(f"{_BOARD}/examiners")
@allow(is_staff)
def examiners(plan_id: int) -> ResponseReturnValue:
    editor, leaving = editor_at(plan_id), given("leaving")
    candidates = candidates_for(editor, given("card"), leaving)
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
    return render_template("scheduling/board/_troubles.html", troubled=troubled_versions(acting_user()))
