"""Changes made on the board. Each answers with the whole board as it then is."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from portal.services.access import is_staff
from portal.services.board import dropping, examiners, pinning, undoing
from portal.services.errors import RefusedError
from portal.web.board.answers import done, editor_at, given, refused, target
from portal.web.guard import allow

pages = Blueprint("board_actions", __name__, url_prefix="/schedules/<int:plan_id>/board")
pages.register_error_handler(RefusedError, refused)


@pages.post("/drop")
@allow(is_staff)
def drop(plan_id: int) -> ResponseReturnValue:
    outcome = dropping.drop(editor_at(plan_id), given("card"), target(), given("offer"))
    if isinstance(outcome, dropping.Blocked):
        return {"dialog": render_template("board/_blocked.html", blocked=outcome, target=target())}
    return done(plan_id, outcome)


@pages.post("/take-out")
@allow(is_staff)
def take_out(plan_id: int) -> ResponseReturnValue:
    return done(plan_id, dropping.take_out(editor_at(plan_id), given("card")))


@pages.post("/<any(pin, unpin):action>")
@allow(is_staff)
def pin(plan_id: int, action: str) -> ResponseReturnValue:
    return done(plan_id, pinning.set_pinned(editor_at(plan_id), given("card"), action == "pin"))


@pages.post("/examiner")
@allow(is_staff)
def examiner(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    return done(
        plan_id, examiners.change_examiner(editor, given("card"), given("leaving"), given("arriving"))
    )


@pages.post("/<any(undo, redo):action>")
@allow(is_staff)
def retrace(plan_id: int, action: str) -> ResponseReturnValue:
    service = undoing.undo if action == "undo" else undoing.redo
    return done(plan_id, service(editor_at(plan_id)))
