"""A student's record of one meeting with a supervisor."""

from datetime import date
from typing import Literal

from sqlalchemy import ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered, one_of
from portal.models.faculty import Lecturer
from portal.models.theses import Thesis

LogState = Literal["waiting", "approved", "returned"]


class SupervisionLog(Numbered, Base):
    __tablename__ = "supervision_logs"
    __table_args__ = (UniqueConstraint("thesis_id", "lecturer_id", "held_on"), one_of("state", LogState))

    thesis_id: Mapped[int] = mapped_column(ForeignKey("theses.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"), index=True)
    held_on: Mapped[date]
    summary: Mapped[str]
    state: Mapped[LogState] = mapped_column(Text, default="waiting")
    note: Mapped[str] = mapped_column(default="")  # why it was returned
    logged_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))
    decided_by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))

    thesis: Mapped[Thesis] = relationship(lazy="joined")
    lecturer: Mapped[Lecturer] = relationship(lazy="joined")
    logged_by: Mapped[User] = relationship(foreign_keys=logged_by_id)
    decided_by: Mapped[User | None] = relationship(foreign_keys=decided_by_id)
