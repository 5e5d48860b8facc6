"""A plan's schedules: one draft (and one for each programme), one published, and those published before."""

from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import CheckConstraint, ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.engine.problem import Weeks
from portal.models.activities import Activity
from portal.models.base import Base, Numbered, ends_after_start, one_of, unique_where, utc_now
from portal.models.faculty import Lecturer, Programme, Room
from portal.models.plans import Plan, PlanPart

VersionState = Literal["draft", "published", "superseded"]
SeatRole = Literal["teacher", "supervisor", "examiner"]
_CURRENT = "state = 'published' OR (state = 'draft' AND programme_id IS NULL)"


class Seat(Numbered, Base):
    """A lecturer who attends a placement."""

    __tablename__ = "seats"
    __table_args__ = (UniqueConstraint("placement_id", "lecturer_id"), one_of("role", SeatRole))

    placement_id: Mapped[int] = mapped_column(ForeignKey("placements.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"), index=True)
    role: Mapped[SeatRole] = mapped_column(Text)
    chairs: Mapped[bool] = mapped_column(default=False)

    placement: Mapped["Placement"] = relationship(back_populates="seats")
    lecturer: Mapped[Lecturer] = relationship(lazy="joined")


class Placement(Numbered, Base):
    """An activity's time and room. It holds its own people and weeks, so later changes leave it as it was."""

    __tablename__ = "placements"
    __table_args__ = (ends_after_start(), one_of("weeks", Weeks))

    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id", ondelete="CASCADE"), index=True)
    activity_id: Mapped[int] = mapped_column(ForeignKey("activities.id"), index=True)
    day: Mapped[str]  # a weekday or an ISO date
    start: Mapped[int]
    end: Mapped[int]
    weeks: Mapped[Weeks] = mapped_column(Text, default="every")
    room_id: Mapped[int | None] = mapped_column(ForeignKey("rooms.id"))
    imported: Mapped[bool] = mapped_column(default=False)  # it is where the office's own file had it
    accepted: Mapped[bool] = mapped_column(default=False)  # and the office answers for what it breaks there

    version: Mapped["Version"] = relationship(back_populates="placements")
    activity: Mapped[Activity] = relationship(lazy="selectin")
    room: Mapped[Room | None] = relationship(lazy="joined")
    seats: Mapped[list[Seat]] = relationship(
        back_populates="placement", order_by=Seat.id, cascade="all, delete-orphan", lazy="selectin"
    )

    @property
    def chair(self) -> Lecturer | None:
        return next((seat.lecturer for seat in self.seats if seat.chairs), None)

    def lecturers_as(self, *roles: SeatRole) -> list[Lecturer]:
        return [seat.lecturer for seat in self.seats if seat.role in roles]


class LeftOut(Numbered, Base):
    __tablename__ = "left_out"
    __table_args__ = (UniqueConstraint("version_id", "activity_id"),)

    version_id: Mapped[int] = mapped_column(ForeignKey("versions.id", ondelete="CASCADE"))
    activity_id: Mapped[int] = mapped_column(ForeignKey("activities.id"))
    reason: Mapped[dict[str, Any]]  # a message

    version: Mapped["Version"] = relationship(back_populates="left_out")
    activity: Mapped[Activity] = relationship(lazy="selectin")


class Version(Numbered, Base):
    __tablename__ = "versions"
    __table_args__ = (
        one_of("state", VersionState),
        CheckConstraint("(state = 'draft') = (number IS NULL)", name="numbered_once_published"),
        UniqueConstraint("plan_id", "number"),
        unique_where("uq_versions_one_current", _CURRENT, "plan_id", "state"),
        unique_where("uq_versions_one_programme_draft", "state = 'draft'", "plan_id", "programme_id"),
        # A replaced draft's id must not return, or an old page could publish a draft that nobody saw.
        {"sqlite_autoincrement": True},
    )

    plan_id: Mapped[int] = mapped_column(ForeignKey("plans.id"))
    # Such a draft holds that programme's classes only. Publishing joins it to the others'.
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"))
    state: Mapped[VersionState] = mapped_column(Text, default="draft", active_history=True)
    number: Mapped[int | None]
    revision: Mapped[int] = mapped_column(default=0)  # counts its changes by hand
    optimal: Mapped[bool]
    ending: Mapped[str]  # the engine's `Ending`, or what was done to it since: `edited`, `imported`, ...
    placed: Mapped[int]
    total: Mapped[int]
    cost: Mapped[int]
    bound: Mapped[int | None]
    moves: Mapped[int | None]  # that the repair made, while the ending is `repaired`
    fewest_moves: Mapped[bool] = mapped_column(default=False)  # proved
    compromises: Mapped[list[dict[str, Any]]] = mapped_column(deferred=True)  # rule, activities, message
    decisions: Mapped[dict[str, Any]] = mapped_column(default=dict)  # of its board: see `plans/pinning.py`
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    published_at: Mapped[datetime | None]
    holds_from: Mapped[date | None]  # a Monday; none: from the start of its plan

    plan: Mapped[Plan] = relationship()
    programme: Mapped[Programme | None] = relationship()
    placements: Mapped[list[Placement]] = relationship(
        back_populates="version", order_by=Placement.id, cascade="all, delete-orphan"
    )
    left_out: Mapped[list[LeftOut]] = relationship(
        back_populates="version", order_by=LeftOut.id, cascade="all, delete-orphan"
    )

    @property
    def part(self) -> PlanPart:
        return PlanPart(self.plan, self.programme)

    @property
    def fingerprint(self) -> str:
        """A value that changes with every edit, so that a page can say which state its user saw."""
        return f"{self.id}.{self.revision}"
