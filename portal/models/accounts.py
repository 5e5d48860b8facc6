"""Who can sign in, and as what."""

import secrets
from datetime import datetime
from typing import Literal

from flask_login import UserMixin
from sqlalchemy import CheckConstraint, ForeignKey, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.base import Archivable, Base, Numbered, one_of
from portal.models.faculty import Lecturer, Programme, Student

Role = Literal["administrator", "office", "coordinator"]


def new_session_key() -> str:
    return secrets.token_hex(16)


class UserRole(Numbered, Base):
    __tablename__ = "user_roles"
    __table_args__ = (
        UniqueConstraint("user_id", "role", "programme_id"),
        one_of("role", Role),
        CheckConstraint("(role = 'coordinator') = (programme_id IS NOT NULL)", name="coordinates_programme"),
    )

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))
    role: Mapped[Role] = mapped_column(Text)
    programme_id: Mapped[int | None] = mapped_column(ForeignKey("programmes.id"))

    programme: Mapped[Programme | None] = relationship()


class User(UserMixin, Numbered, Archivable, Base):  # type: ignore[misc]
    """An account. It is a lecturer or a student by pointing at one, and holds other roles in `roles`."""

    __tablename__ = "users"
    __table_args__ = (CheckConstraint("username <> ''", name="has_username"),)

    username: Mapped[str] = mapped_column(unique=True)  # in lower case
    name: Mapped[str] = mapped_column(default="")
    email: Mapped[str] = mapped_column(default="")  # a plain lecturer or student has theirs in the records
    password_hash: Mapped[str | None]  # none until a link is used
    session_key: Mapped[str] = mapped_column(unique=True, default=new_session_key)
    calendar_key: Mapped[str | None] = mapped_column(unique=True)  # while they have a calendar link
    campus_identity: Mapped[str | None] = mapped_column(unique=True)  # OpenID Connect issuer and subject
    language: Mapped[str | None]
    lecturer_id: Mapped[int | None] = mapped_column(ForeignKey("lecturers.id"), unique=True)
    student_id: Mapped[int | None] = mapped_column(ForeignKey("students.id"), unique=True)

    lecturer: Mapped[Lecturer | None] = relationship()
    student: Mapped[Student | None] = relationship()
    roles: Mapped[list[UserRole]] = relationship(
        order_by=UserRole.id, cascade="all, delete-orphan", lazy="selectin"
    )

    @property
    def label(self) -> str:
        person = self.lecturer or self.student
        return person.label if person else self.name or self.username

    def get_id(self) -> str:
        """Returns the key that the cookie holds. A new key signs the user out everywhere."""
        return self.session_key


class ActivationLink(Numbered, Base):
    """A link that sets a password, once. With no user it creates the first administrator."""

    __tablename__ = "activation_links"
    __table_args__ = (UniqueConstraint("user_id", "requested"),)

    token_hash: Mapped[str] = mapped_column(unique=True)
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))
    requested: Mapped[bool] = mapped_column(default=False)  # on the sign-in page, and so by anyone
    expires_at: Mapped[datetime]

    user: Mapped[User | None] = relationship()
