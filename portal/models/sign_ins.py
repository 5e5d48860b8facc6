"""What every server must know alike about signing in and out."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from portal.models.base import Base, Numbered


class Attempt(Numbered, Base):
    """One try, as at signing in, which counts against a limit until it expires."""

    __tablename__ = "attempts"

    counter: Mapped[str] = mapped_column(index=True)  # a keyed hash: a password may be typed as a username
    expires_at: Mapped[datetime] = mapped_column(index=True)


class SignOut(Numbered, Base):
    """An ended visit. It makes a copy of that browser's cookie worthless until that would have expired."""

    __tablename__ = "sign_outs"

    visit: Mapped[str] = mapped_column(index=True)
    expires_at: Mapped[datetime]
