"""What archiving a student took from them, so that restoring them can bring it back."""

from sqlalchemy import ForeignKey, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.activities import Defense
from portal.models.base import Base, Numbered
from portal.models.registrations import Registration, RegistrationState
from portal.models.versions import Placement


class SetAside(Numbered, Base):
    """A withdrawn registration, a cancelled exam, or both."""

    __tablename__ = "set_aside"

    student_id: Mapped[int] = mapped_column(ForeignKey("students.id", ondelete="CASCADE"), index=True)
    registration_id: Mapped[int | None] = mapped_column(ForeignKey("registrations.id", ondelete="CASCADE"))
    state: Mapped[RegistrationState | None] = mapped_column(Text)  # that the registration had
    defense_id: Mapped[int | None] = mapped_column(ForeignKey("defenses.id", ondelete="CASCADE"))
    placement_id: Mapped[int | None] = mapped_column(ForeignKey("placements.id", ondelete="CASCADE"))

    registration: Mapped[Registration | None] = relationship()
    defense: Mapped[Defense | None] = relationship()
    placement: Mapped[Placement | None] = relationship()  # where the exam was published
