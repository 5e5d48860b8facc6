"""A version, to print from Excel."""

from flask import Blueprint
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.documents.excel.printout import Voice
from portal.services.common.access import is_staff
from portal.services.outputs.workbooks import export_version
from portal.services.plans.standing import load_visible_version
from portal.services.plans.versions import describe_version
from portal.web.common.files import send_workbook
from portal.web.common.guard import acting_user, allow
from portal.web.common.language import in_words, write_day

pages = Blueprint("workbooks", __name__)


@pages.get("/schedules/<int:plan_id>/versions/<int:version_id>/schedule.xlsx")
@allow(is_staff)
def version(plan_id: int, version_id: int) -> ResponseReturnValue:
    shown = load_visible_version(acting_user(), plan_id, version_id)
    content = export_version(acting_user(), shown, Voice(gettext, write_day))
    return send_workbook(content, f"{shown.plan.name} {in_words(describe_version(shown))}")
