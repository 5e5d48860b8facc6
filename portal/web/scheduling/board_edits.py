"""Changes made on the board. Each answers with the whole board as it then is."""

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue

from portal.services.common.access import is_staff
from portal.services.common.errors import RefusedError
from portal.services.scheduling.board import edits
from portal.web.common.guard import allow
from portal.web.scheduling.board import answer_with_board, editor_at, get_parameter, parse_target, refused

pages = Blueprint("board_actions", __name__, url_prefix="/schedules/<int:plan_id>/board")
pages.register_error_handler(RefusedError, refused)


@pages.post("/drop")
@allow(is_staff)
def drop(plan_id: int) -> ResponseReturnValue:
    outcome = edits.drop_card(
        editor_at(plan_id), get_parameter("card"), parse_target(), get_parameter("offer")
    )
    if isinstance(outcome, edits.BlockedDrop):
        return {
            "dialog": render_template(
                "scheduling/board/_blocked.html", blocked=outcome, target=parse_target()
            )
        }
    return answer_with_board(plan_id, outcome)


@pages.post("/take-out")
@allow(is_staff)
def take_out(plan_id: int) -> ResponseReturnValue:
    return answer_with_board(plan_id, edits.take_out_card(editor_at(plan_id), get_parameter("card")))


@pages.post("/<any(pin, unpin):action>")
@allow(is_staff)
def pin(plan_id: int, action: str) -> ResponseReturnValue:
    return answer_with_board(
        plan_id, edits.set_pinned(editor_at(plan_id), get_parameter("card"), action == "pin")
    )


@pages.post("/examiner")
@allow(is_staff)
def examiner(plan_id: int) -> ResponseReturnValue:
    editor = editor_at(plan_id)
    return answer_with_board(
        plan_id,
        edits.change_examiner(
            editor, get_parameter("card"), get_parameter("leaving"), get_parameter("arriving")
        ),
    )


@pages.post("/<any(undo, redo):action>")
@allow(is_staff)
def retrace(plan_id: int, action: str) -> ResponseReturnValue:
    service = edits.undo_edit if action == "undo" else edits.redo_edit
    return answer_with_board(plan_id, service(editor_at(plan_id)))
