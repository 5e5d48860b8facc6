"""What the portal tells people, and how far its mail has come."""

from datetime import datetime
from typing import Any, Literal

from sqlalchemy import CheckConstraint, ForeignKey, Index, Text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from portal.models.accounts import User
from portal.models.base import Base, Numbered, keys_given, one_of, utc_now
from portal.models.faculty import Lecturer, Student

NoticeKind = Literal["news", "reminder", "password"]  # the last is a link to choose one, and only mailed
MailState = Literal["waiting", "sending", "sent", "refused", "failed", "no_address", "skipped"]
_RECIPIENTS = keys_given("user", "lecturer", "student")


class Notice(Numbered, Base):
    """A message to one person, and its row in the outbox. It waits even for one who has no account yet."""

    __tablename__ = "notices"
    __table_args__ = (
        CheckConstraint(f"{_RECIPIENTS} = 1", name="one_recipient"),
        one_of("kind", NoticeKind),
        one_of("mail", MailState),
        Index(None, "mail", "due_at"),
    )

    user_id: Mapped[int | None] = mapped_column(ForeignKey("users.id"), index=True)
    lecturer_id: Mapped[int | None] = mapped_column(ForeignKey("lecturers.id"), index=True)
    student_id: Mapped[int | None] = mapped_column(ForeignKey("students.id"), index=True)
    message: Mapped[dict[str, Any]]
    link: Mapped[str] = mapped_column(default="")  # the path of the page that it is about
    created_at: Mapped[datetime] = mapped_column(default=utc_now)
    read_at: Mapped[datetime | None]
    kind: Mapped[NoticeKind] = mapped_column(Text, default="news")

    mail: Mapped[MailState] = mapped_column(Text, default="waiting")
    due_at: Mapped[datetime] = mapped_column(default=utc_now)  # the next try, or the end of a sender's claim
    tries: Mapped[int] = mapped_column(default=0)  # that have failed
    answer: Mapped[str] = mapped_column(default="")  # the mail server's, to the last of those

    user: Mapped[User | None] = relationship()
    lecturer: Mapped[Lecturer | None] = relationship()
    student: Mapped[Student | None] = relationship()

    @property
    def person(self) -> User | Lecturer | Student:
        person = self.user or self.lecturer or self.student
        assert person is not None
        return person
