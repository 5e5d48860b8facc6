"""When, where and before whom a thesis is examined. Only what is published is ever read here."""

from sqlalchemy import select

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.theses import Thesis
from portal.models.versions import Placement
from portal.services.diary.bookings import published_placements


def placement_of(registration: Registration) -> Placement | None:
    if registration.defense_id is None or registration.state not in ("verified", "examined"):
        return None
    return sitting_of(registration.defense_id)


def sitting_of(defense_id: int) -> Placement | None:
    """A closed exam stays with the panel that held it, whatever becomes of its round."""
    if held := db.session.scalar(select(Result.placement_id).where(Result.defense_id == defense_id)):
        return db.session.get(Placement, held)
    return db.session.scalar(published_placements().where(Placement.activity_id == defense_id))


def scheduled_thesis_ids(from_day: str) -> set[int | None]:
    """Those for which `placement_of` or `uploaded_placement` finds an exam that is not closed."""
    registered = select(Registration.defense_id).where(Registration.state == "verified")
    placed = published_placements().where((Placement.day >= from_day) | Placement.activity_id.in_(registered))
    query = select(Defense.thesis_id).where(
        Defense.id.in_(placed.with_only_columns(Placement.activity_id)),
        Defense.id.not_in(select(Result.defense_id)),
    )
    return set(db.session.scalars(query))


def uploaded_placement(thesis: Thesis, from_day: str) -> Placement | None:
    """The next exam that came in an uploaded round, and so has no registration."""
    defenses = select(Defense.id).where(
        Defense.thesis_id == thesis.id,
        Defense.id.not_in(select(Registration.defense_id).where(Registration.defense_id.is_not(None))),
        Defense.id.not_in(select(Result.defense_id)),
    )
    query = published_placements().where(Placement.activity_id.in_(defenses), Placement.day >= from_day)
    return db.session.scalars(query.order_by(Placement.day, Placement.start)).first()
