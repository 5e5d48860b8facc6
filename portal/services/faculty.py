"""The faculty's own row, and its clock."""

from datetime import date, datetime
from zoneinfo import ZoneInfo

from portal.engine.message import say
from portal.models.database import db
from portal.models.faculty import Faculty
from portal.models.plans import Plan
from portal.services.errors import RefusedError
from portal.services.records.defaults import default_stages
from portal.services.transaction import transaction


def current_faculty() -> Faculty:
    # A session forgets a row that nobody holds, and would read this one again for every date on a page.
    db.session.info["faculty"] = faculty = db.session.get_one(Faculty, 1)
    return faculty


def claim_database(*, demo: bool) -> None:
    """A database is a demo or real from its first start, so that demo accounts never reach real records."""
    with transaction():
        faculty = db.session.get(Faculty, 1)
        if faculty is None:
            db.session.add_all([Faculty(id=1, is_demo=demo), *default_stages()])
        elif faculty.is_demo and not demo:
            raise RefusedError(say("This data folder holds a demo. Give the real portal another one."))
        elif demo and not faculty.is_demo:
            raise RefusedError(say("This data folder holds a real portal. Give the demo another one."))


def now() -> datetime:
    """The clock on the faculty's wall, with no zone, as in its schedules."""
    return datetime.now(ZoneInfo(current_faculty().time_zone)).replace(tzinfo=None)


def time_zone_of(plan: Plan) -> str:
    return plan.time_zone or current_faculty().time_zone


def today() -> date:
    return now().date()
