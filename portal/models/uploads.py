"""Imports that wait to be confirmed, and the choices that are remembered from one to the next."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import ForeignKey, LargeBinary, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.base import Base, Numbered, one_of, utc_now
from portal.models.plans import Plan

Topic = Literal["columns", "name"]


class ImportFile(Numbered, Base):
    __tablename__ = "import_files"

    import_id: Mapped[int] = mapped_column(ForeignKey("imports.id", ondelete="CASCADE"), index=True)
    name: Mapped[str]
    content: Mapped[bytes] = mapped_column(LargeBinary)


class Import(Numbered, Base):
    """An import of files. Once it is confirmed they go, and the row stays to recognise them by."""

    __tablename__ = "imports"
    __table_args__ = ({"sqlite_autoincrement": True},)  # an old page must not confirm a later import

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))
    digest: Mapped[str] = mapped_column(index=True)  # of the files' contents
    expected: Mapped[str] = mapped_column(default="")  # the table whose page it starts from and ends on
    corrections: Mapped[dict[str, Any]] = mapped_column(default=dict)  # by sheet
    # By doubtful name: the `candidates` that were offered, and the `code` of the one chosen, or blank.
    name_answers: Mapped[dict[str, Any]] = mapped_column(default=dict)
    destination: Mapped[dict[str, Any]] = mapped_column(default=dict)  # as far as it was chosen
    plan_id: Mapped[int | None] = mapped_column(ForeignKey("plans.id", ondelete="SET NULL"))  # where it went
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    confirmed: Mapped[bool] = mapped_column(default=False)

    plan: Mapped[Plan | None] = relationship()
    files: Mapped[list[ImportFile]] = relationship(order_by=ImportFile.id, cascade="all, delete-orphan")


class ImportChoice(Numbered, Base):
    """A remembered choice: how a header is read, or whom a name means."""

    __tablename__ = "import_choices"
    __table_args__ = (one_of("topic", Topic),)

    # With none it is everyone's.
    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="CASCADE"))
    topic: Mapped[Topic] = mapped_column(Text)
    key: Mapped[str]
    value: Mapped[dict[str, Any]]
