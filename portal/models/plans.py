"""A plan is one thing to schedule: a semester's timetable or an exam round."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from sqlalchemy import CheckConstraint, ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.engine.problem import Kind, Preset
from portal.models.base import Archivable, Base, Numbered, ends_after_start, one_of, utc_now
from portal.models.faculty import Lecturer, Programme, Room


class PlanLecturer(Numbered, Base):
    """A lecturer of an uploaded plan, or one who has terms of their own in a plan."""

    __tablename__ = "plan_lecturers"
    __table_args__ = (UniqueConstraint("plan_id", "lecturer_id"),)

    plan_id: Mapped[int] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"))
    served: Mapped[int] = mapped_column(default=0)
    differences: Mapped[dict[str, Any]] = mapped_column(default=dict)  # columns of `Lecturer`, here only

    lecturer: Mapped[Lecturer] = relationship(lazy="joined")


class PlanRoom(Numbered, Base):
    """A room of an uploaded plan, or one that has terms of its own in a plan."""

    __tablename__ = "plan_rooms"
    __table_args__ = (UniqueConstraint("plan_id", "room_id"),)

    plan_id: Mapped[int] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"))
    room_id: Mapped[int] = mapped_column(ForeignKey("rooms.id"))
    differences: Mapped[dict[str, Any]] = mapped_column(default=dict)  # columns of `Room`, here only

    room: Mapped[Room] = relationship(lazy="joined")


class Plan(Numbered, Archivable, Base):
    __tablename__ = "plans"
    __table_args__ = (
        one_of("kind", Kind),
        one_of("preset", Preset),
        CheckConstraint("first_day <= last_day", name="days_in_order"),
    )
    __mapper_args__ = {"polymorphic_on": "kind", "with_polymorphic": "*"}  # noqa: RUF012

    kind: Mapped[Kind] = mapped_column(Text)
    name: Mapped[str]
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"))  # none: the faculty's
    first_day: Mapped[date]
    last_day: Mapped[date]
    time_zone: Mapped[str] = mapped_column(default="")  # blank: the faculty's
    preset: Mapped[Preset] = mapped_column(Text, default="recommended")
    rules: Mapped[dict[str, Any]] = mapped_column(default=dict)
    notes: Mapped[list[dict[str, Any]]] = mapped_column(default=list)  # messages: what the upload assumed
    upload_key: Mapped[str | None] = mapped_column(unique=True)  # a form sent twice makes one plan
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    unused_lecturers: Mapped[list[int]] = mapped_column(default=list)  # ids of those who were unticked
    unused_rooms: Mapped[list[int]] = mapped_column(default=list)

    programme: Mapped[Programme | None] = relationship()
    lecturers: Mapped[list[PlanLecturer]] = relationship(
        order_by=PlanLecturer.id, cascade="all, delete-orphan"
    )
    rooms: Mapped[list[PlanRoom]] = relationship(order_by=PlanRoom.id, cascade="all, delete-orphan")

    @property
    def whole(self) -> "PlanPart":
        return PlanPart(self)

    @property
    def is_shared(self) -> bool:
        """Whether each programme may generate and publish its own part of it."""
        return False

    @property
    def takes_registrations(self) -> bool:
        """Whether students register for it, so that the portal makes its activities."""
        return False


@dataclass(frozen=True)
class PlanPart:
    """A whole plan, or one programme's part of a shared one. Each has its own draft and its own jobs."""

    plan: Plan
    programme: Programme | None = None

    @property
    def programme_id(self) -> int | None:
        return self.programme.id if self.programme else None

    @property
    def topic(self) -> str:
        """The `Job.topic` of a job about this part."""
        return str(self.programme_id or "")


class Period(Numbered, Base):
    __tablename__ = "periods"
    __table_args__ = (UniqueConstraint("semester_id", "code"), ends_after_start())

    semester_id: Mapped[int] = mapped_column(ForeignKey("semesters.id", ondelete="CASCADE"))
    code: Mapped[str]
    start: Mapped[int]
    end: Mapped[int]


class Semester(Plan):
    __tablename__ = "semesters"
    __mapper_args__ = {"polymorphic_identity": "timetable"}  # noqa: RUF012

    id: Mapped[int] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True)
    days: Mapped[list[str]]
    sections_overlap: Mapped[bool] = mapped_column(default=False)
    # It has the faculty's lecturers and rooms of the day. An uploaded one has those of its tables.
    follows_faculty: Mapped[bool] = mapped_column(default=False)

    periods: Mapped[list[Period]] = relationship(order_by=Period.start, cascade="all, delete-orphan")

    @property
    def is_shared(self) -> bool:
        return self.programme_id is None


class ExamSession(Numbered, Base):
    __tablename__ = "exam_sessions"
    __table_args__ = (UniqueConstraint("round_id", "day", "start"), ends_after_start())

    round_id: Mapped[int] = mapped_column(ForeignKey("rounds.id", ondelete="CASCADE"))
    day: Mapped[date]
    start: Mapped[int]
    end: Mapped[int]


class Round(Plan):
    """An exam round. Its first and last day enclose its sessions."""

    __tablename__ = "rounds"
    __mapper_args__ = {"polymorphic_identity": "exams"}  # noqa: RUF012

    id: Mapped[int] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True)
    deadline: Mapped[date | None]  # the last day to register; none if it takes no registrations

    sessions: Mapped[list[ExamSession]] = relationship(
        order_by=(ExamSession.day, ExamSession.start), cascade="all, delete-orphan"
    )

    @property
    def takes_registrations(self) -> bool:
        """Whether the round was opened in the portal, not uploaded."""
        return self.deadline is not None
