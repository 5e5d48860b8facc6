"""Where the sections that a student takes differ from those of their groups."""

from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.activities import Class
from portal.models.base import Base, Numbered
from portal.models.faculty import Student


class SectionChoice(Numbered, Base):
    __tablename__ = "section_choices"
    __table_args__ = (UniqueConstraint("student_id", "class_id"),)

    student_id: Mapped[int] = mapped_column(ForeignKey("students.id", ondelete="CASCADE"))
    class_id: Mapped[int] = mapped_column(ForeignKey("classes.id", ondelete="CASCADE"), index=True)
    takes: Mapped[bool]  # added if true, and hidden if false

    student: Mapped[Student] = relationship(lazy="joined")
    lesson: Mapped[Class] = relationship()


class PastAttendance(Numbered, Base):
    """Whether a student took a class up to the moment at which they joined or left it."""

    __tablename__ = "past_attendances"

    student_id: Mapped[int] = mapped_column(ForeignKey("students.id", ondelete="CASCADE"), index=True)
    class_id: Mapped[int] = mapped_column(ForeignKey("classes.id", ondelete="CASCADE"))
    took: Mapped[bool]
    until: Mapped[datetime]  # by the faculty's clock
