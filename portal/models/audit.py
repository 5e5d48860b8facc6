"""The audit trail: who decided what."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered, utc_now


class AuditEntry(Numbered, Base):
    __tablename__ = "audit_entries"

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    action: Mapped[str]  # such as `version.publish`
    subject: Mapped[str] = mapped_column(index=True)  # such as `plans/3`
    subject_name: Mapped[str] = mapped_column(default="")  # as it was then
    on_behalf_of: Mapped[str] = mapped_column(default="")
    details: Mapped[dict[str, Any]] = mapped_column(default=dict)
    created_at: Mapped[datetime] = mapped_column(default=utc_now)

    user: Mapped[User] = relationship()
