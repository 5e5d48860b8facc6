"""The faculty and what it has from one semester to the next."""

import secrets
from datetime import date
from typing import Any

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.engine.problem import WEEKDAYS
from portal.models.base import Base, Coded, Numbered
from portal.settings import DEFAULT_TIME_ZONE


class Faculty(Numbered, Base):
    """The one row of settings. Every transaction that writes locks it first."""

    __tablename__ = "faculty"
    __table_args__ = (CheckConstraint("id = 1", name="one_row"),)

    name: Mapped[str] = mapped_column(default="")
    time_zone: Mapped[str] = mapped_column(default=DEFAULT_TIME_ZONE)
    is_demo: Mapped[bool] = mapped_column(default=False)
    writes: Mapped[int] = mapped_column(default=0)  # raised by each transaction, as its lock
    sends_mail: Mapped[bool] = mapped_column(default=False)  # as the sender last found it
    hallway_screen: Mapped[bool] = mapped_column(default=False)
    # Of the data that problems are read from: see `fingerprints.py`.
    fingerprint: Mapped[str] = mapped_column("edition", default=lambda: secrets.token_hex(8))
    holiday_years: Mapped[list[int]] = mapped_column(default=list)  # filled from the national calendar

    # What a new round is prefilled with. Clock times are minutes since midnight.
    exam_week: Mapped[int] = mapped_column(default=2)  # from the month's second Monday
    exam_days: Mapped[list[str]] = mapped_column(default=lambda: list(WEEKDAYS[:5]))
    session_starts: Mapped[list[int]] = mapped_column(default=lambda: [480, 570, 660, 810, 900])
    session_minutes: Mapped[int] = mapped_column(default=90)
    prayer_start: Mapped[int | None] = mapped_column(default=11 * 60 + 30)  # on Fridays
    prayer_end: Mapped[int | None] = mapped_column(default=13 * 60)
    registration_days: Mapped[int] = mapped_column(default=7)  # from the deadline to the first exam day
    notice_days: Mapped[int] = mapped_column(default=3)

    supervisors: Mapped[int] = mapped_column(default=2)  # of one thesis
    chair_ranks: Mapped[list[str]] = mapped_column(default=list)  # may chair, as may those marked `chair`
    document_megabytes: Mapped[int] = mapped_column(default=10)
    # The least mean for each letter that passes.
    grades: Mapped[dict[str, Any]] = mapped_column(default=lambda: {"A": 80, "B": 70, "C": 60})
    failing_letter: Mapped[str] = mapped_column(default="E")
    marking_days: Mapped[int] = mapped_column(default=3)  # after which marks are late
    revision_days: Mapped[int] = mapped_column(default=30)
    study_limit: Mapped[int] = mapped_column(default=14)  # semesters
    stalled_days: Mapped[int] = mapped_column(default=60)


class Holiday(Numbered, Base):
    __tablename__ = "holidays"

    day: Mapped[date] = mapped_column(unique=True)
    name: Mapped[str]


class Programme(Coded, Base):
    __tablename__ = "programmes"


class Lecturer(Coded, Base):
    """A lecturer. From `expertise` on come their usual terms, from which a `PlanLecturer` may differ."""

    __tablename__ = "lecturers"

    nip: Mapped[str] = mapped_column(default="")
    email: Mapped[str] = mapped_column(default="")
    phone: Mapped[str] = mapped_column(default="")
    rank: Mapped[str] = mapped_column(default="")
    note: Mapped[str] = mapped_column(default="")
    quota: Mapped[int | None]  # theses supervised at one time
    outside: Mapped[bool] = mapped_column(default=False)  # from another institution, and with no account
    expertise: Mapped[list[str]] = mapped_column(default=list)
    programmes: Mapped[list[str]] = mapped_column(default=list)  # codes; none means all
    examines: Mapped[bool] = mapped_column(default=True)
    chair: Mapped[bool] = mapped_column(default=False)
    priority: Mapped[int] = mapped_column(default=1)
    max_per_day: Mapped[int | None]
    max_days: Mapped[int | None]
    max_in_row: Mapped[int | None]
    stay_in_room: Mapped[bool] = mapped_column(default=False)


class Student(Coded, Base):
    __tablename__ = "students"

    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"), index=True)
    cohort: Mapped[str] = mapped_column(default="")
    semesters_on_leave: Mapped[int] = mapped_column(default=0)
    credits: Mapped[int | None]
    gpa: Mapped[float | None]
    email: Mapped[str] = mapped_column(default="")
    phone: Mapped[str] = mapped_column(default="")

    programme: Mapped[Programme | None] = relationship(lazy="joined")


class Room(Coded, Base):
    __tablename__ = "rooms"

    kind: Mapped[str] = mapped_column(default="")
    capacity: Mapped[int | None]
    link: Mapped[str] = mapped_column(default="")  # of an online room
    programmes: Mapped[list[str]] = mapped_column(default=list)  # codes; none means shared by all


class Course(Coded, Base):
    """A course of the catalogue, with the values that a new class of it starts with."""

    __tablename__ = "courses"

    credits: Mapped[int | None]
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"))  # none: the faculty's
    level: Mapped[str] = mapped_column(default="")  # the semester of study
    practicum: Mapped[bool] = mapped_column(default=False)

    programme: Mapped[Programme | None] = relationship(lazy="joined")
