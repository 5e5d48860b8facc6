"""Reading never writes."""

from datetime import timedelta

import pytest
from sqlalchemy import event, update
from sqlalchemy.orm import Session

from portal.models.base import utc_now
from portal.models.database import db
from portal.models.faculty import Faculty
from portal.models.jobs import Job

pytestmark = pytest.mark.sqlite_only


def test_no_page_commits_even_beside_silent_jobs_and_years_without_holidays(walker, asks):
    assert db.session.execute(update(Job).values(heartbeat=utc_now() - timedelta(1))).rowcount
    db.session.execute(update(Faculty).values(holiday_years=[]))
    db.session.commit()
    pages, writers = [ask for ask in asks if ask.method == "GET"], set()

    def note(session):
        writers.add(ask.endpoint)

    event.listen(Session, "after_commit", note)
    try:
        for ask in pages:
            with walker.undone():
                walker.send(ask)
    finally:
        event.remove(Session, "after_commit", note)
    assert len(pages) > 100 and writers == set()
