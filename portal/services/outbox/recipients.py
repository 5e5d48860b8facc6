"""Whom a notice reaches. An account and the lecturer or student that it belongs to are one recipient."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Student
from portal.models.notices import Notice
from portal.services.accounts.directory import mail_address
from portal.services.notices import addressed_to


@dataclass(frozen=True)
class Recipient:
    person: User | Lecturer | Student
    account: User | None

    @property
    def address(self) -> str:
        """For news. Unlike a password link, it may go to the records' address of somebody with powers."""
        account = self.account
        if account is None:
            return self.person.email
        return mail_address(account) or (account.lecturer or account.student or account).email

    @property
    def ids(self) -> tuple[int | None, int | None]:
        """As a lecturer and as a student."""
        if self.account:
            return self.account.lecturer_id, self.account.student_id
        return (self.person.id, None) if isinstance(self.person, Lecturer) else (None, self.person.id)

    @property
    def notices(self) -> ColumnElement[bool]:
        return addressed_to(self.account or self.person)


def recipient_of(notice: Notice) -> Recipient:
    person = notice.person
    if isinstance(person, User):
        return Recipient(person, person)
    key = User.lecturer_id if isinstance(person, Lecturer) else User.student_id
    return Recipient(person, db.session.scalar(select(User).where(key == person.id)))
