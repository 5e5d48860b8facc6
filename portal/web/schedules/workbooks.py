"""A version, to print from Excel."""

from flask import Blueprint
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from portal.documents.excel.printout import Voice
from portal.services.access import is_staff
from portal.services.schedules.plans import version_to_see
from portal.services.schedules.workbook import edition_of, version_workbook
from portal.web.downloads import send_workbook
from portal.web.guard import acting_user, allow
from portal.web.language import in_words, write_day

pages = Blueprint("workbooks", __name__)


@pages.get("/schedules/<int:plan_id>/versions/<int:version_id>/schedule.xlsx")
@allow(is_staff)
def version(plan_id: int, version_id: int) -> ResponseReturnValue:
    shown = version_to_see(acting_user(), plan_id, version_id)
    content = version_workbook(acting_user(), shown, Voice(gettext, write_day))
    return send_workbook(content, f"{shown.plan.name} {in_words(edition_of(shown))}")
