"""A notice to whoever something late waits on."""

from collections.abc import Collection
from datetime import date

from sqlalchemy import func, select

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.reminders import Reminder, Topic
from portal.services.audit import audit
from portal.services.dashboard.overview import concerns_about
from portal.services.faculty import today
from portal.services.notices import notify
from portal.services.paging import Pages
from portal.services.transaction import transaction


def remind(user: User, topic: Topic, subject_ids: Collection[int] | None = None) -> int:
    """Of those subjects, or all, that are still late: each at most once a day. Returns how many."""
    with transaction():
        last, day = last_reminded(), today()
        due = [
            concern
            for concern in concerns_about(user, topic, Pages.ALL).items
            if (subject_ids is None or concern.subject.id in subject_ids)
            and last.get((topic, concern.subject.id)) != day
        ]
        for concern in due:
            subject = concern.subject
            link = f"/exams/{subject.id}" if isinstance(subject, Defense) else "/"
            for person in concern.waits_on:
                notify(person, concern.reminder, link)
            db.session.add(Reminder(topic=topic, subject_id=subject.id, sent_on=day))
            audit(user, "reminder.send", subject, topic=topic)
    return len(due)


def last_reminded() -> dict[tuple[Topic, int], date]:
    about = (Reminder.topic, Reminder.subject_id)
    query = select(*about, func.max(Reminder.sent_on)).group_by(*about)
    return {(topic, subject_id): day for topic, subject_id, day in db.session.execute(query)}
