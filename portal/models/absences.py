"""Exceptions for one date. They name a class or an exam, not a placement, and so outlive a version."""

from datetime import date

from sqlalchemy import CheckConstraint, ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.activities import Class
from portal.models.base import Base, Numbered
from portal.models.faculty import Room


class Excuse(Numbered, Base):
    """What was said about an absence. The absence itself is a time away that falls on a published duty."""

    __tablename__ = "excuses"
    __table_args__ = (UniqueConstraint("lecturer_id", "activity_id", "day", "start"),)

    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id", ondelete="CASCADE"))
    activity_id: Mapped[int] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"))
    day: Mapped[date]
    start: Mapped[int]
    reason: Mapped[str] = mapped_column(default="")
    declined_with: Mapped[str] = mapped_column(default="")  # the office's note


class MeetingChange(Numbered, Base):
    """A class meeting on `day` at `start` that is cancelled or, with a `new_day`, moved."""

    __tablename__ = "meeting_changes"
    __table_args__ = (
        UniqueConstraint("class_id", "day", "start"),
        CheckConstraint("new_day IS NULL OR new_start < new_end", name="ends_after_start"),
    )

    class_id: Mapped[int] = mapped_column(ForeignKey("classes.id", ondelete="CASCADE"))
    day: Mapped[date]
    start: Mapped[int]
    new_day: Mapped[date | None]
    new_start: Mapped[int] = mapped_column(default=0)
    new_end: Mapped[int] = mapped_column(default=0)
    new_room_id: Mapped[int | None] = mapped_column(ForeignKey("rooms.id"))

    lesson: Mapped[Class] = relationship()
    new_room: Mapped[Room | None] = relationship(lazy="joined")

    def drop_make_up(self) -> None:
        """Removes the make-up class. The meeting stays cancelled."""
        self.new_day, self.new_room = None, None
