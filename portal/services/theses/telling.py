"""Tells the people of a thesis what somebody else did."""

from collections.abc import Iterable

from portal.engine.message import Message
from portal.models.accounts import User
from portal.models.faculty import Lecturer, Student
from portal.models.theses import Thesis
from portal.services.access import decides_for
from portal.services.audit import is_self
from portal.services.notices import notify
from portal.services.people import staff_accounts


def tell(user: User, people: Iterable[Student | Lecturer], news: Message, link: str) -> None:
    for person in people:
        if not is_self(user, person):
            notify(person, news, link=link)


def tell_student(user: User, thesis: Thesis, news: Message) -> None:
    tell(user, [thesis.student], news, "/thesis")


def tell_office(user: User, thesis: Thesis, news: Message, link: str) -> None:
    """Administrators are told only where there is nobody else."""
    managers = [each for each in staff_accounts() if decides_for(each, thesis.student)]
    clerks = [each for each in managers if any(held.role != "administrator" for held in each.roles)]
    for each in clerks or managers:
        if each.id != user.id:
            notify(each, news, link=link)
