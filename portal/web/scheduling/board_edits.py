"""Changes made on the board. Each answers with the whole board as it then is."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff
from portal.services.common.errors import RefusedError
from portal.services.scheduling.board import edits
from portal.web.common.guard import allow
from portal.web.scheduling.board import done, editor_at, given, refused, target

pages = Blueprint("board_actions", __name__, url_prefix="/schedules/<int:plan_id>/board")
pages.register_error_handler(RefusedError, refused)


@pages.post("/drop")
@allow(is_staff)
def drop(plan_id: int) -> ResponseReturnValue:
    outcome = edits.drop(editor_at(plan_id), given("card"), target(), given("offer"))
    if isinstance(outcome, edits.Blocked):
        return {"dialog": render_template("scheduling/board/_blocked.html", blocked=outcome, target=target())}
    return done(plan_id, outcome)


@pages.post("/take-out")
@allow(is_staff)
def take_out(plan_id: int) -> ResponseReturnValue:
    return done(plan_id, edits.take_out(editor_at(plan_id), given("card")))


@pages.post("/<any(pin, unpin):action>")
@allow(is_staff)
def pin(plan_id: int, action: str) -> ResponseReturnValue:
    return done(plan_id, edits.set_pinned(editor_at(plan_id), given("card"), action == "pin"))


@pages.post("/examiner")
@allow(is_staff)
def examiner(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    return done(plan_id, edits.change_examiner(editor, given("card"), given("leaving"), given("arriving")))


@pages.post("/<any(undo, redo):action>")
@allow(is_staff)
def retrace(plan_id: int, action: str) -> ResponseReturnValue:
    service = edits.undo if action == "undo" else edits.redo
    return done(plan_id, service(editor_at(plan_id)))
