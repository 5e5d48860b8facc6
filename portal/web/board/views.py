"""Looking at the board. Nothing here changes anything."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from portal.services.access import is_staff
from portal.services.board.clashes import troubled_versions
from portal.services.board.examiners import candidates_for
from portal.services.board.hints import hints_for, rows_of
from portal.services.board.judging import judge_drop
from portal.services.board.swaps import swaps_for
from portal.services.board.words import to_do, where
from portal.services.errors import RefusedError
from portal.web.board.answers import board_context, editor_at, given, refused, target
from portal.web.guard import acting_user, allow
from portal.web.language import in_words

pages = Blueprint("board", __name__)
pages.register_error_handler(RefusedError, refused)
_BOARD = "/schedules/<int:plan_id>/board"


@pages.get(_BOARD)
@allow(is_staff)
def show(plan_id: int) -> ResponseReturnValue:
    return render_template("board/show.html", **board_context(plan_id))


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
            "board/_hand.html", snapshot=snapshot, card=card, best=found.best, where=where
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
    page = render_template("board/_why.html", judgement=judgement, what=what, target=target())
    return {"state": judgement.state, "why": page}


@pages.get(f"{_BOARD}/examiners")
@allow(is_staff)
def examiners(plan_id: int) -> ResponseReturnValue:
    editor, leaving = editor_at(plan_id), given("leaving")
    candidates = candidates_for(editor, given("card"), leaving)
    return {
        "dialog": render_template(
            "board/_examiners.html", snapshot=editor.snapshot, leaving=leaving, candidates=candidates
        )
    }


@pages.get("/office/clashes")
@allow(is_staff)
def clashes() -> ResponseReturnValue:
    """Judging every schedule takes a moment, so the home page asks for this once it is shown."""
    return render_template("board/_troubles.html", troubled=troubled_versions(acting_user()))
