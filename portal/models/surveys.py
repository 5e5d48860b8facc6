"""The survey of a semester's wishes. The wishes themselves are its `Availability` rows."""

from datetime import date, datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered
from portal.models.plans import Semester


class Survey(Numbered, Base):
    __tablename__ = "surveys"

    semester_id: Mapped[int] = mapped_column(ForeignKey("semesters.id", ondelete="CASCADE"), unique=True)
    deadline: Mapped[date]  # the last day to answer
    closed_early: Mapped[bool] = mapped_column(default=False)

    semester: Mapped[Semester] = relationship(lazy="joined")

    @property
    def label(self) -> str:
        return self.semester.name


class Reply(Numbered, Base):
    """A lecturer's reply about a semester. The office may answer for them before any survey is open."""

    __tablename__ = "survey_replies"
    __table_args__ = (UniqueConstraint("semester_id", "lecturer_id"),)

    semester_id: Mapped[int] = mapped_column(ForeignKey("semesters.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id", ondelete="CASCADE"), index=True)
    reminded_on: Mapped[date | None]
    answered_at: Mapped[datetime | None]
    proxy_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))  # who answered for them

    proxy: Mapped[User | None] = relationship(lazy="selectin")
