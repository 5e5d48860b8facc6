"""A student's thesis."""

from datetime import date, datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.ext.orderinglist import ordering_list
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Archivable, Base, Numbered, unique_where, utc_now
from portal.models.faculty import Lecturer, Student
from portal.models.stages import Stage


class Supervision(Numbered, Base):
    __tablename__ = "supervisions"

    thesis_id: Mapped[int] = mapped_column(ForeignKey("theses.id", ondelete="CASCADE"), index=True)
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"), index=True)
    position: Mapped[int]

    lecturer: Mapped[Lecturer] = relationship(lazy="joined")


class WishedSupervisor(Numbered, Base):
    __tablename__ = "wished_supervisors"

    thesis_id: Mapped[int] = mapped_column(ForeignKey("theses.id", ondelete="CASCADE"), index=True)
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"))
    position: Mapped[int]

    lecturer: Mapped[Lecturer] = relationship(lazy="joined")


class EarlierPass(Numbered, Base):
    """A stage passed outside the portal, as the office recorded it."""

    __tablename__ = "earlier_passes"
    __table_args__ = (UniqueConstraint("thesis_id", "stage_id"),)

    thesis_id: Mapped[int] = mapped_column(ForeignKey("theses.id", ondelete="CASCADE"))
    stage_id: Mapped[int] = mapped_column(ForeignKey("stages.id"))
    passed_on: Mapped[date]
    recorded_by_id: Mapped[int] = mapped_column(ForeignKey("users.id"))

    stage: Mapped[Stage] = relationship(lazy="joined")
    recorded_by: Mapped[User] = relationship()


class Thesis(Numbered, Archivable, Base):
    """The thesis as it stands today. Each `Defense` keeps the title and the panel that it had."""

    __tablename__ = "theses"
    __table_args__ = (unique_where("uq_theses_one_current", "NOT archived", "student_id"),)

    student_id: Mapped[int] = mapped_column(ForeignKey("students.id"))
    title: Mapped[str] = mapped_column(default="")
    fields: Mapped[list[str]] = mapped_column(default=list)
    note: Mapped[str] = mapped_column(default="")  # why the title was returned, until it is sent again
    submitted_by_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"))  # none: from an upload
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    final_stage_id: Mapped[int | None] = mapped_column(ForeignKey("stages.id"))  # whose pass finished it
    # The ids of the stages that it had reached when the faculty last changed them, in their order then.
    reached_stages: Mapped[list[int]] = mapped_column(default=list)

    student: Mapped[Student] = relationship(lazy="joined")
    supervisions: Mapped[list[Supervision]] = relationship(
        order_by=Supervision.position,
        collection_class=ordering_list("position"),
        cascade="all, delete-orphan",
    )
    wishes: Mapped[list[WishedSupervisor]] = relationship(
        order_by=WishedSupervisor.position,
        collection_class=ordering_list("position"),
        cascade="all, delete-orphan",
    )
    earlier_passes: Mapped[list[EarlierPass]] = relationship(
        order_by=EarlierPass.id, cascade="all, delete-orphan"
    )
    submitted_by: Mapped[User | None] = relationship()

    @property
    def supervisors(self) -> list[Lecturer]:
        return [each.lecturer for each in self.supervisions]
