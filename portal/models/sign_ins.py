"""What every server must know alike about signing in and out."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from portal.models.base import Base, Numbered


class Attempt(Numbered, Base):
    """It counts against a limit until it expires."""

    __tablename__ = "attempts"

    counter: Mapped[str] = mapped_column(index=True)  # a keyed hash: a password may be typed as a username
    expires_at: Mapped[datetime] = mapped_column(index=True)


class SignOut(Numbered, Base):
    """Makes a copy of that browser's cookie worthless, until it would have expired anyway."""

    __tablename__ = "sign_outs"

    visit: Mapped[str] = mapped_column(index=True)
    expires_at: Mapped[datetime]
