"""What today's data says against a schedule, card by card."""

from dataclasses import dataclass

from sqlalchemy import select

from portal.engine.message import Message
from portal.engine.problem import Placement
from portal.engine.schedule import Violation
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.access import managed_plans
from portal.services.board.causes import Causes, concerns
from portal.services.board.snapshot import Card, Snapshot, snapshot_of
from portal.services.diary.bookings import dates_of
from portal.services.faculty import today
from portal.services.plan_cache import remembered_of
from portal.services.schedules.obstacles import changes_under
from portal.services.schedules.versions import IS_CURRENT, engine_placements


@dataclass(frozen=True)
class Clash:
    message: Message
    cards: list[str]  # keys


def clashes_in(version: Version, snapshot: Snapshot, passing_over: tuple[str, ...] = ()) -> list[Clash]:
    """`passing_over` names rules."""
    causes, found = Causes(version.plan), []
    rows = dict(zip(engine_placements(version), version.placements, strict=True))
    cards = [(key, card.at) for key, card in snapshot.cards.items() if card.at]
    own = {at.id for _, at in cards}

    def is_in_other_weeks(fault: Violation, at: Placement) -> bool:
        """An exam closes its room in every week, but does not clash with a class that is not held then."""
        if fault.rule != "availability" or version.plan.kind == "exams":
            return False
        others, dates = list(causes.bookings_against(fault, at)), dates_of(version.plan, rows[at])
        return bool(others) and all(booking.dates.isdisjoint(dates) for _, booking in others)

    for fault in snapshot.verdict.faults:
        if fault.rule in passing_over or (fault.activities and own.isdisjoint(fault.activities)):
            continue
        about = {key: at for key, at in cards if concerns(fault, at)}
        if not any(is_in_other_weeks(fault, at) for at in about.values()):
            found += [Clash(each, list(about)) for each in causes.sentences([fault], about.values())]
    for at, row in rows.items():
        if at.id in own:
            found += [Clash(each, [Card(at.id, at).key]) for each in changes_under(row)]
    return found


def troubled_versions(user: User) -> list[tuple[Version, list[Clash]]]:
    """The user's drafts and published schedules that are not over, and no longer hold."""
    query = (
        select(Version)
        .join(Version.plan)
        .where(managed_plans(user), ~Plan.archived, Plan.last_day >= today(), IS_CURRENT)
        .order_by(Plan.first_day, Plan.id, Version.state.desc())
    )
    versions = db.session.scalars(query).all()
    drafted = {each.plan_id for each in versions if each.state == "draft"}
    troubled = []
    for version in versions:
        # Pins and fixed examiners that were set for the draft are no fault of what it is to replace.
        outgoing = version.state == "published" and version.plan_id in drafted
        if clashes := _clashes(version, ("pin", "panel") if outgoing else ()):
            troubled.append((version, clashes))
    return troubled


def _clashes(version: Version, passing_over: tuple[str, ...]) -> list[Clash]:
    name = "clashes", passing_over
    return remembered_of(version, name, lambda: clashes_in(version, snapshot_of(version), passing_over))
