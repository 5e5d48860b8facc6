"""When people and rooms can be used, and what must be at an exact time."""

from sqlalchemy import CheckConstraint, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.engine.problem import END_OF_DAY
from portal.models.activities import Activity
from portal.models.base import Base, Numbered, ends_after_start, keys_given
from portal.models.faculty import Lecturer, Room, Student
from portal.models.groups import Group
from portal.models.plans import Plan

_SUBJECTS_NAMED = keys_given("lecturer", "group", "student", "room", "activity")


class Availability(Numbered, Base):
    """A closed or rated time. With no subject it is everyone's; with no plan, all plans', like a holiday."""

    __tablename__ = "availability"
    __table_args__ = (
        CheckConstraint(f"{_SUBJECTS_NAMED} <= 1", name="one_subject"),
        CheckConstraint("level BETWEEN 1 AND 5", name="known_level"),
        ends_after_start(),
    )

    plan_id: Mapped[int | None] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), index=True)
    lecturer_id: Mapped[int | None] = mapped_column(ForeignKey("lecturers.id"), index=True)
    group_id: Mapped[int | None] = mapped_column(ForeignKey("groups.id", ondelete="CASCADE"))
    student_id: Mapped[int | None] = mapped_column(ForeignKey("students.id"))
    room_id: Mapped[int | None] = mapped_column(ForeignKey("rooms.id"))
    activity_id: Mapped[int | None] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"))
    level: Mapped[int | None]  # none: cannot
    days: Mapped[list[str]] = mapped_column(default=list)  # weekdays or ISO dates; none means every day
    start: Mapped[int] = mapped_column(default=0)
    end: Mapped[int] = mapped_column(default=END_OF_DAY)

    plan: Mapped[Plan | None] = relationship()
    lecturer: Mapped[Lecturer | None] = relationship()
    group: Mapped[Group | None] = relationship()
    student: Mapped[Student | None] = relationship()
    room: Mapped[Room | None] = relationship()
    activity: Mapped[Activity | None] = relationship()


class Pin(Numbered, Base):
    __tablename__ = "pins"

    activity_id: Mapped[int] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"), index=True)
    day: Mapped[str]  # a weekday or an ISO date
    start: Mapped[int]
    room_id: Mapped[int | None] = mapped_column(ForeignKey("rooms.id"))
    examiners: Mapped[list[str]] = mapped_column(default=list)  # codes: the panel that is pinned with it

    activity: Mapped[Activity] = relationship()
    room: Mapped[Room | None] = relationship()
