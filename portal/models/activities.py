"""Classes and defenses. Their codes are their plan's own: two rounds may each have a U01."""

from typing import Literal

from sqlalchemy import CheckConstraint, ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.engine.problem import Weeks
from portal.models.base import Archivable, Base, Numbered, one_of
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.groups import Group
from portal.models.plans import Plan
from portal.models.stages import Stage
from portal.models.theses import Thesis

Part = Literal["teacher", "supervisor", "examiner", "excluded"]


class ActivityLecturer(Numbered, Base):
    """A lecturer named by hand. Examiners whom the engine chooses are in a version's `Seat`s."""

    __tablename__ = "activity_lecturers"
    __table_args__ = (UniqueConstraint("activity_id", "lecturer_id", "part"), one_of("part", Part))

    activity_id: Mapped[int] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"))
    lecturer_id: Mapped[int] = mapped_column(ForeignKey("lecturers.id"), index=True)
    part: Mapped[Part] = mapped_column(Text)
    was_absent: Mapped[bool] = mapped_column(default=False)  # and is excluded only because of that

    lecturer: Mapped[Lecturer] = relationship(lazy="joined")


class AllowedRoom(Numbered, Base):
    __tablename__ = "allowed_rooms"
    __table_args__ = (UniqueConstraint("activity_id", "room_id"),)

    activity_id: Mapped[int] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"))
    room_id: Mapped[int] = mapped_column(ForeignKey("rooms.id"))

    room: Mapped[Room] = relationship(lazy="joined")


class ClassGroup(Numbered, Base):
    __tablename__ = "class_groups"
    __table_args__ = (UniqueConstraint("class_id", "group_id"),)

    class_id: Mapped[int] = mapped_column(ForeignKey("classes.id", ondelete="CASCADE"))
    group_id: Mapped[int] = mapped_column(ForeignKey("groups.id"), index=True)

    group: Mapped[Group] = relationship(lazy="joined")


class Activity(Numbered, Archivable, Base):
    """A class or an exam. An archived one has left its plan, and stays for the versions that held it."""

    __tablename__ = "activities"
    __table_args__ = (UniqueConstraint("plan_id", "code"), one_of("kind", Literal["class", "defense"]))
    __mapper_args__ = {"polymorphic_on": "kind", "with_polymorphic": "*"}  # noqa: RUF012

    kind: Mapped[str]
    plan_id: Mapped[int] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"))
    code: Mapped[str]
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"))
    room_kind: Mapped[str] = mapped_column(default="")

    plan: Mapped[Plan] = relationship()
    programme: Mapped[Programme | None] = relationship(lazy="joined")
    lecturers: Mapped[list[ActivityLecturer]] = relationship(
        order_by=ActivityLecturer.id, cascade="all, delete-orphan", lazy="selectin"
    )
    rooms: Mapped[list[AllowedRoom]] = relationship(order_by=AllowedRoom.id, cascade="all, delete-orphan")

    @property
    def label(self) -> str:
        return self.code

    def lecturers_as(self, *parts: Part) -> list[Lecturer]:
        return [named.lecturer for named in self.lecturers if named.part in parts]

    @property
    def student(self) -> Student | None:
        """The student whom it examines; none for a class."""
        return None

    @property
    def student_groups(self) -> list[Group]:
        """The groups that it is taught to; none for an exam."""
        return []


class Class(Activity):
    __tablename__ = "classes"
    __table_args__ = (one_of("weeks", Weeks),)  # type: ignore[assignment]
    __mapper_args__ = {"polymorphic_identity": "class"}  # noqa: RUF012

    id: Mapped[int] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"), primary_key=True)
    course_id: Mapped[int | None] = mapped_column(ForeignKey("courses.id"))
    section: Mapped[str] = mapped_column(default="")
    level: Mapped[str] = mapped_column(default="")  # the semester of study that it is meant for
    credits: Mapped[int | None]
    meetings: Mapped[list[int]] = mapped_column(default=list)
    size: Mapped[int | None]
    weeks: Mapped[Weeks] = mapped_column(Text, default="every")
    after: Mapped[str] = mapped_column(default="")  # the code of a class of the same semester
    min_days: Mapped[int] = mapped_column(default=0)
    sheet_key: Mapped[str] = mapped_column(default="")  # a new row that is sent twice makes one class

    course: Mapped[Course | None] = relationship(lazy="joined")
    groups: Mapped[list[ClassGroup]] = relationship(
        order_by=ClassGroup.id, cascade="all, delete-orphan", lazy="selectin"
    )

    @property
    def label(self) -> str:
        return f"{self.course.label} {self.section}".strip() if self.course else self.code

    @property
    def student_groups(self) -> list[Group]:
        return [each.group for each in self.groups]


class Defense(Activity):
    __tablename__ = "defenses"
    __table_args__ = (CheckConstraint("seats >= 0", name="seats_not_negative"),)  # type: ignore[assignment]
    __mapper_args__ = {"polymorphic_identity": "defense"}  # noqa: RUF012

    id: Mapped[int] = mapped_column(ForeignKey("activities.id", ondelete="CASCADE"), primary_key=True)
    thesis_id: Mapped[int | None] = mapped_column(ForeignKey("theses.id"), index=True)
    stage_id: Mapped[int | None] = mapped_column(ForeignKey("stages.id"))
    title: Mapped[str] = mapped_column(default="")
    fields: Mapped[list[str]] = mapped_column(default=list)
    semesters_studied: Mapped[int | None]
    seats: Mapped[int] = mapped_column(default=3)
    minutes: Mapped[int | None]
    examiners_by_hand: Mapped[bool] = mapped_column(default=False)  # not kept from the last exam
    # Grows when the office fixes examiners, and from each exam that a candidate enters to the next.
    revision: Mapped[int] = mapped_column(default=0)
    carried: Mapped[bool] = mapped_column(default=False)  # it did not fit, and went on to a later round

    thesis: Mapped[Thesis | None] = relationship(lazy="joined")
    stage: Mapped[Stage | None] = relationship(lazy="joined")

    @property
    def student(self) -> Student | None:
        return self.thesis.student if self.thesis else None

    @property
    def label(self) -> str:
        return self.student.label if self.student else self.code
