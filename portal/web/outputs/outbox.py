"""Mail that has not gone out."""

from flask import Blueprint, flash, request
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.services.common.access import is_staff
from portal.services.common.errors import require
from portal.services.outputs import outbox
from portal.services.outputs.outbox import Tray
from portal.web.common.guard import acting_user, allow
from portal.web.common.lists import back_to_list, render_list, ticked_ids, wanted_page

pages = Blueprint("outbox", __name__, url_prefix="/outbox")
pages.add_app_template_global(outbox.count_mail_troubles, "mail_troubles")


@pages.get("/<any(unsent, waiting, unaddressed):tray>")
@allow(is_staff)
def show(tray: Tray) -> ResponseReturnValue:
    notices = outbox.list_tray(acting_user(), tray, wanted_page())
    return render_list(
        "outputs/outbox/show.html", tray=tray, notices=notices, counts=outbox.count_trays(acting_user())
    )


@pages.post("/ticked")
@allow(is_staff)
def ticked() -> ResponseReturnValue:
    action, ids = request.form.get("action"), ticked_ids()
    require(action in ("retry", "dismiss"))
    if not ids:
        flash(gettext("Tick at least one row first."), "refusal")
    elif action == "retry":
        flash(gettext("On their way again: %(count)d.", count=outbox.retry_notices(acting_user(), ids)))
    else:
        flash(gettext("Taken off the list: %(count)d.", count=outbox.dismiss_notices(acting_user(), ids)))
    return back_to_list()
