"""The faculty's people of today: those who are not archived."""

from collections.abc import Sequence

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer


def staff_accounts() -> Sequence[User]:
    return db.session.scalars(select(User).where(User.roles.any(), ~User.archived)).all()


def active_lecturers() -> Sequence[Lecturer]:
    query = select(Lecturer).where(~Lecturer.archived).order_by(Lecturer.name, Lecturer.code)
    return db.session.scalars(query).all()


def fields_of_expertise() -> set[str]:
    lists = db.session.scalars(select(Lecturer.expertise).where(~Lecturer.archived))
    return {field for fields in lists for field in fields}
