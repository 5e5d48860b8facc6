from datetime import datetime

import pytest
from sqlalchemy import select

from portal.models.activities import Defense
from portal.models.audit import AuditEntry
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.notices import Notice
from portal.models.versions import Version
from portal.services.bookings.agenda import read_agenda
from portal.services.common.errors import RefusedError
from portal.services.scheduling.publishing import publish
from portal.services.scheduling.restoring import discard_draft
from tests import factories
from tests.diaries import held_duties, told
from tests.factories import by_code, count, draft, exam_round, published

TWO_EXAMS = "defense,student,supervisors,seats,semester\nU1,S1,D1,0,12\nU2,S2,{second},0,8"


@pytest.mark.sqlite_only
def test_a_new_draft_leaves_the_published_version_until_it_is_published(office):
    plan = exam_round(office)
    first = published(office, plan)
    second = draft(plan)
    student = factories.user("sari", student="S1")
    assert [duty.placement.version for duty in held_duties(student)] == [first]
    publish(office, plan.whole, second.id)
    assert [(each.state, each.number) for each in (first, second)] == [("superseded", 1), ("published", 2)]
    assert [duty.placement.version for duty in held_duties(student)] == [second]


def test_publishing_twice_publishes_once(office):
    version = published(office, exam_round(office))
    assert publish(office, version.plan.whole, version.id) == version
    actions = select(AuditEntry.action).order_by(AuditEntry.id)
    assert db.session.scalars(actions).all() == ["plan.import", "version.publish"]
    assert count(Notice) == 3


def test_a_draft_that_was_replaced_is_neither_published_nor_discarded_unseen(office):
    plan = exam_round(office)
    seen = draft(plan).id
    current = draft(plan)
    with pytest.raises(RefusedError, match="has been replaced"):
        publish(office, plan.whole, seen)
    discard_draft(office, plan.whole, seen)
    assert db.session.scalars(select(Version)).all() == [current]


def test_a_draft_is_judged_by_current_data(office):
    version = draft(exam_round(office))
    db.session.add(Availability(plan=version.plan, lecturer=by_code(Lecturer, "D2")))
    db.session.commit()
    with pytest.raises(RefusedError, match="D2"):
        publish(office, version.plan.whole, version.id)
    assert (version.state, count(Notice)) == ("draft", 0)


def test_a_draft_with_a_former_supervisor_is_refused(office):
    version = draft(exam_round(office, lecturers="lecturer\nD1\nD2\nD3"))
    by_code(Defense, "U1").lecturers[0].lecturer = by_code(Lecturer, "D3")
    db.session.commit()
    with pytest.raises(RefusedError, match="S1 has changed since"):
        publish(office, version.plan.whole, version.id)


@pytest.mark.sqlite_only
def test_only_those_whose_diary_changes_are_told_again(office):
    plan = exam_round(office, defenses=TWO_EXAMS.format(second="D2"))
    published(office, plan)
    db.session.add(Availability(plan=plan, lecturer=by_code(Lecturer, "D2")))
    db.session.commit()
    published(office, plan)
    assert told(factories.user("s1", student="S1")) == ["Your exam in “Round” is on 2091-01-08, 08:30–10:00."]
    assert told(factories.user("s2", student="S2"))[0] == (
        "“Round” has changed. The exam of S2 on 2091-01-08, 08:30–10:00 is no longer scheduled."
    )


@pytest.mark.sqlite_only
def test_a_candidate_who_is_left_out_is_told(office):
    plan = exam_round(office, defenses=TWO_EXAMS.format(second="D1"))
    published(office, plan)
    student = factories.user("s2", student="S2")
    assert told(student) == ["Your exam did not fit in “Round”. Ask the office about it."]
    assert read_agenda(student, datetime(2091, 1, 1)).left_out_of == [plan]
