"""The faculty's stationery, and the register of the letters that were issued on it."""

import secrets
from datetime import date, datetime
from typing import Any, Literal

from sqlalchemy import CheckConstraint, ForeignKey, LargeBinary, Text, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.activities import Defense
from portal.models.base import Base, Numbered, one_of, unique_where
from portal.models.faculty import Programme
from portal.models.plans import Plan

PaperKind = Literal[
    "schedule", "invitation", "assignment", "minutes", "attendance", "scores", "revisions", "fees"
]
PaperSize = Literal["A4", "F4"]


class Logo(Numbered, Base):
    """A letterhead's logo. An earlier one stays, for the letters that were issued under it."""

    __tablename__ = "logos"

    picture: Mapped[bytes] = mapped_column(LargeBinary)  # PNG


class Letterhead(Numbered, Base):
    __tablename__ = "letterhead"
    __table_args__ = (CheckConstraint("id = 1", name="one_row"), one_of("size", PaperSize))

    lines: Mapped[list[str]]
    address: Mapped[list[str]]
    city: Mapped[str]
    size: Mapped[PaperSize] = mapped_column(Text)
    logo_id: Mapped[int | None] = mapped_column(ForeignKey("logos.id"))


class Numbering(Numbered, Base):
    __tablename__ = "numbering"
    __table_args__ = (CheckConstraint("id = 1", name="one_row"),)

    pattern: Mapped[str]
    next_serial: Mapped[int]
    digits: Mapped[int]  # at least, with zeros in front
    yearly: Mapped[bool]  # it starts again at 1 once `year` is over
    year: Mapped[int]


class Signer(Numbered, Base):
    __tablename__ = "signers"

    # With none, they sign for the faculty and for each programme that has no signer of its own.
    programme_id: Mapped[int | None] = mapped_column(
        ForeignKey("programmes.id", ondelete="CASCADE"), unique=True
    )
    name: Mapped[str]
    nip: Mapped[str]
    position: Mapped[str]

    programme: Mapped[Programme | None] = relationship()


class OwnWording(Numbered, Base):
    """What the office has written in place of the usual wording."""

    __tablename__ = "wordings"
    __table_args__ = (one_of("kind", PaperKind),)

    kind: Mapped[PaperKind] = mapped_column(Text, unique=True)
    parts: Mapped[dict[str, Any]]


class Letter(Numbered, Base):
    """An issued paper. It is never deleted, so it holds its number for good. Only `superseded_at` changes."""

    __tablename__ = "letters"
    __table_args__ = (
        one_of("kind", PaperKind),
        UniqueConstraint("year", "serial"),
        unique_where("uq_letters_latest_of_exam", "superseded_at IS NULL", "defense_id", "kind"),
        unique_where(
            "uq_letters_latest_of_plan", "superseded_at IS NULL AND defense_id IS NULL", "plan_id", "kind"
        ),
    )

    kind: Mapped[PaperKind] = mapped_column(Text)
    plan_id: Mapped[int] = mapped_column(ForeignKey("plans.id"), index=True)
    defense_id: Mapped[int | None] = mapped_column(ForeignKey("defenses.id"))
    number: Mapped[str] = mapped_column(unique=True)
    year: Mapped[int]
    serial: Mapped[int]
    token: Mapped[str] = mapped_column(unique=True, default=lambda: secrets.token_urlsafe(16))  # in its QR
    issued_on: Mapped[date]
    signed_by: Mapped[str]
    content: Mapped[dict[str, Any]] = mapped_column(deferred=True)  # all that it says, as it was issued
    filled: Mapped[bool]  # it holds marks or notes
    # Fingerprints of its facts, their spelling and its stationery: see `outputs/papers/stationery.py`.
    fingerprint: Mapped[str] = mapped_column("basis")
    details: Mapped[str]
    style: Mapped[str]
    superseded_at: Mapped[datetime | None]

    plan: Mapped[Plan] = relationship()
    defense: Mapped[Defense | None] = relationship()
