"""Where an import goes: into the records alone, a new plan, or one that exists."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from sqlalchemy import select

from portal.engine.problem import Kind
from portal.models.accounts import User
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.plans import Plan
from portal.models.uploads import Import
from portal.services.common.access import may_take_part
from portal.services.common.dates import EVEN_SEMESTER_STARTS, ODD_SEMESTER_STARTS
from portal.services.common.faculty import today
from portal.services.exams.rounds import make_round_name
from portal.services.plans.standing import list_plan_programmes
from portal.services.teaching.semesters import find_next_start, make_semester_name
from portal.tables.faults import Findings
from portal.tables.reading import Reading
from portal.tables.records import Table
from portal.tables.settings import read_settings

NEW, NOWHERE = "new", "none"
_SEMESTER_LENGTH = timedelta(weeks=16, days=-1)
_TERM = re.compile(
    r"\b(?:gasal|ganjil|odd|(?P<even>genap|even))\b\D{0,30}(?P<year>20\d\d) ?[/–-] ?\d\d", re.I
)
_KINDS: Mapping[str, Kind] = {
    "classes": "timetable",
    "defenses": "exams",
    "periods": "timetable",
    "sessions": "exams",
}
_OF_ANY_PLAN = ("availability", "pins", "schedule", "settings")


@dataclass(frozen=True)
class Destination:
    kind: Kind | None = None  # none: the records alone
    plan: Plan | None = None  # none: a new one
    name: str = ""
    days: tuple[date, date] | None = None  # of a new semester
    days_assumed: bool = False
    programme: Programme | None = None  # of the rows that name none
    # The plan has just the files' lecturers and rooms, as they describe them, and known records stay.
    alone: bool = False

    @property
    def choice(self) -> str:
        return str(self.plan.id) if self.plan else NEW if self.kind else NOWHERE


@dataclass(frozen=True)
class DestinationOffer:
    """The destinations that a user may choose from for these files."""

    plans: Sequence[Plan]
    new: Kind | None
    needs_plan: bool
    programmes: Sequence[Programme | None]


def offer_destinations(user: User, tables: Mapping[str, Table]) -> DestinationOffer:
    kind = next((kind for name, kind in _KINDS.items() if name in tables), None)
    needs_plan = bool(kind) or any(name in tables for name in _OF_ANY_PLAN)
    has_groups = any(row.has("groups") for row in tables.get("students", ()))
    kinds = [kind] if kind else ["timetable", "exams"] if needs_plan else ["timetable"] * has_groups
    query = select(Plan).where(~Plan.archived, Plan.kind.in_(kinds)).order_by(Plan.id.desc())
    plans = [each for each in db.session.scalars(query) if may_take_part(user, each)]
    new = kind if kind == "timetable" or "sessions" in tables else None
    return DestinationOffer(plans, new, needs_plan, list_plan_programmes(user))


def choose_destination(
    reading: Reading, offer: DestinationOffer, wishes: Mapping[str, Any], digest: str = ""
) -> Destination:
    """Settles where an import goes. What was not chosen, or is no longer on offer, is guessed."""
    tables, wanted = reading.tables, wishes.get("into")
    programmes = {each and each.id: each for each in offer.programmes}
    programme = programmes.get(wishes.get("programme"), next(iter(offer.programmes), None))
    plan = next((each for each in offer.plans if str(each.id) == wanted), None)
    if not plan and offer.needs_plan and not (wanted == NEW and offer.new):
        plan = _find_earlier_plan(offer, digest) or _guess_plan(tables, offer)
    kind = plan.kind if plan else offer.new
    if not kind:
        return Destination(programme=programme)
    # Whoever writes down the settings describes a whole case, as an export does.
    alone = wishes.get("alone", any(sheet.table == "settings" for sheet in reading.sheets))
    if plan:
        return Destination(kind, plan, plan.name, programme=plan.programme or programme, alone=alone)
    if kind == "exams":
        name = wishes.get("name") or make_round_name(min(_list_dates(tables), default=today()), programme)
        return Destination(kind, name=name, programme=programme, alone=alone)
    first, last = (_find_day(tables, wishes, name) for name in ("first_day", "last_day"))
    start = first or (last - _SEMESTER_LENGTH if last else _guess_first_day(reading))
    days = start, last or start + _SEMESTER_LENGTH
    name = wishes.get("name") or make_semester_name(start)
    return Destination(kind, None, name, days, not (first and last), programme, alone)


def _find_day(tables: Mapping[str, Table], wishes: Mapping[str, Any], name: str) -> date | None:
    if wishes.get(name):
        return date.fromisoformat(wishes[name])
    day: date | None = getattr(read_settings(tables.get("settings", ()), Findings()), name)
    return day


def _guess_first_day(reading: Reading) -> date:
    """Guesses a semester's start: this Monday, unless a title above the header names a coming semester."""
    titles = (" ".join(row) for sheet in reading.sheets for row in sheet.top[: max(0, sheet.header_row - 1)])
    if term := _TERM.search(" ".join(titles)):
        year = int(term["year"])
        start = (
            date(year + 1, EVEN_SEMESTER_STARTS, 1) if term["even"] else date(year, ODD_SEMESTER_STARTS, 1)
        )
        if start > today():
            return find_next_start(start - timedelta(days=1))
    return today() - timedelta(days=today().weekday())


def _list_dates(tables: Mapping[str, Table]) -> list[date]:
    days = [row.values["date"] for row in tables.get("sessions", ()) if row.has("date")]
    for row in (row for name in ("availability", "pins", "schedule") for row in tables.get(name, ())):
        days += [date.fromisoformat(day) for day in row.items("day") if day[0].isdigit()]
    return days


def _find_earlier_plan(offer: DestinationOffer, digest: str) -> Plan | None:
    earlier = set(db.session.scalars(select(Import.plan_id).filter_by(digest=digest, confirmed=True)))
    return next((each for each in offer.plans if each.id in earlier), None)


def _guess_plan(tables: Mapping[str, Table], offer: DestinationOffer) -> Plan | None:
    """Guesses the plan: a revised file goes where most of its classes or exams are already."""
    dates, first_day = _list_dates(tables), _find_day(tables, {}, "first_day")
    if dates and "classes" not in tables:
        rounds = (each for each in offer.plans if each.kind == "exams")
        near = [each for each in rounds if each.first_day <= max(dates) and min(dates) <= each.last_day]
    elif first_day:
        near = [each for each in offer.plans if each.first_day == first_day]
    else:
        near = [each for each in offer.plans if each.last_day >= today()]
    codes = {code for row in tables.get("classes", ()) for code in row.items("class")}
    codes |= {code for row in tables.get("defenses", ()) for code in row.items("defense")}
    for plan in near:
        stored = set(db.session.scalars(select(Activity.code).filter_by(plan_id=plan.id, archived=False)))
        if not (offer.new and codes and stored) or 2 * len(codes & stored) > len(codes):
            return plan
    return None if offer.new else next(iter(offer.plans), None)
