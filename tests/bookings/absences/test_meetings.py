import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from threading import Barrier

import pytest

from portal.models.absences import MeetingChange
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Holiday, Lecturer
from portal.services.bookings.agenda import list_lecturer_duties
from portal.services.bookings.commitments import read_commitments
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import today
from portal.services.drafts.obstacles import find_obstacles
from portal.services.plans.versions import find_published
from portal.services.scheduling.publishing import Concessions, publish
from portal.services.teaching.meetings import (
    MeetingKey,
    cancel_meeting,
    find_openings,
    list_clashing_meetings,
    load_meeting,
    move_meeting,
    undo_meeting_change,
)
from tests import factories
from tests.bookings.absences.cases import (
    EXAM,
    LESSONS,
    MONDAY,
    ROUND,
    SEMESTER,
    address,
    first_of,
    put_out,
    stored_draft,
    told,
)

TUESDAY = date(2091, 1, 9)


def algebra(plan):
    return MeetingKey(first_of(plan).activity_id, MONDAY, 480)


def days_of(code):
    return [
        (each.day.day, each.placement.start)
        for each in list_lecturer_duties(factories.by_code(Lecturer, code))
    ]


@pytest.mark.sqlite_only
def test_a_move_is_told_and_the_diary_follows(office, classes, client_of):
    key, teacher = algebra(classes), factories.user("d1", lecturer="D1")
    openings = find_openings(load_meeting(teacher, key), [TUESDAY])
    assert [each.start for each in openings[TUESDAY]] == [540, 600]  # Logic has the room at 08:00
    client, url = client_of(teacher), address("/class-meetings", key)
    for _ in range(2):
        client.submit(f"{url}/move", on=TUESDAY, start=600, room=first_of(classes).room_id)
    news = "Algebra on 2091-01-08, 08:00–09:00, R1 is moved to 2091-01-09, 10:00–11:00, R1."
    assert told() == {"D8": news, "S7": news}
    assert days_of("D8") == [(9, 600), (15, 480), (22, 480)]
    assert "Make-up class" in client_of(factories.user("s7", student="S7")).get("/week?day=2091-01-08").text
    assert client_of(factories.user("d9", lecturer="D9")).submit(f"{url}/cancel").status_code == 404

    plan = factories.exam_round(
        office, **ROUND | {"sessions": ROUND["sessions"] + "\n2091-01-09,10:00,11:30"}
    )
    assert find_obstacles(stored_draft(plan, replace(EXAM, day="2091-01-09", start=600, end=690)))
    put_out(office, plan, EXAM)  # in the hour that was freed
    with pytest.raises(RefusedError, match="has been taken"):
        undo_meeting_change(teacher, key)


def test_a_cancellation_is_undone_and_a_holiday_made_up(office, classes):
    key = algebra(classes)
    cancel_meeting(office, key)
    assert (days_of("D1")[0], told().keys()) == ((15, 480), {"D1", "D8", "S7"})
    undo_meeting_change(office, key)
    assert days_of("D1")[0] == (8, 480) and "after all" in told()["S7"]
    db.session.add(Holiday(day=MONDAY, name="Dies natalis"))
    db.session.commit()
    assert find_openings(load_meeting(office, key), [MONDAY]) == {MONDAY: []}
    move_meeting(office, key, TUESDAY, 540, first_of(classes).room_id)
    assert days_of("D1")[:2] == [(9, 540), (15, 480)]


@pytest.mark.parametrize(
    ("lessons", "first", "news"),
    [
        ((LESSONS[0], replace(LESSONS[1], start=540, end=600)), (9, 600), None),
        ((replace(LESSONS[0], start=540, end=600), LESSONS[1]), (8, 540), "no longer holds"),
        ((LESSONS[0], replace(LESSONS[1], start=600, end=660)), (15, 480), "needs that time"),
    ],
    ids=["it stays", "its class moved", "a weekly class takes its room"],
)
@pytest.mark.sqlite_only
def test_a_make_up_when_the_timetable_is_published_again(office, classes, lessons, first, news):
    move_meeting(office, algebra(classes), TUESDAY, 600, first_of(classes).room_id)
    told()
    put_out(office, classes, *lessons)
    heard = told().get("S7")
    assert days_of("D1")[0] == first
    assert news in heard if news else heard is None


@pytest.mark.sqlite_only
def test_a_timetable_is_published_by_cancelling_the_meeting_that_clashes(office, exams, client_of):
    plan, client = factories.semester(office, **SEMESTER), client_of(office)
    stored_draft(plan, *LESSONS)
    form = client.get(f"/schedules/{plan.id}").text.partition('id="giving-way"')[2].partition("</form>")[0]
    url = re.search(r'action="([^"]+)"', form)[1].replace("&amp;", "&")
    assert client.submit(url, cancel="another").status_code == 409
    for _ in range(2):
        client.submit(url, cancel=re.findall(r'name="cancel" value="([^"]+)"', form))
    assert (find_published(plan).number, factories.count(MeetingChange)) == (1, 1)
    assert days_of("D8") == [(15, 480), (22, 480)] and "is cancelled" in told()["S7"]


@pytest.mark.sqlite_only
def test_a_round_is_published_by_cancelling_a_make_up_in_its_way(office, classes):
    draft = stored_draft(factories.exam_round(office, **ROUND), replace(EXAM, start=600, end=690))
    room = first_of(classes).room
    move_meeting(office, algebra(classes), MONDAY, 600, room.id)
    assert [each.start for each in read_commitments([room], frozenset([MONDAY]))[room]] == [
        600
    ]  # the finder's
    agreed = [each.name for each in list_clashing_meetings(office, draft)]
    publish(office, draft.plan.whole, draft.id, Concessions(cancel_meetings=agreed))
    assert (draft.state, days_of("D8")) == ("published", [(15, 480), (22, 480)])


def test_a_missed_meeting_keeps_its_make_up_when_the_class_moves(office):
    first, last = today() - timedelta(14), today() + timedelta(40)
    settings = f"setting,value\ndays,Mon;Tue\nfirst_day,{first}\nlast_day,{last}"
    plan = put_out(office, factories.semester(office, **SEMESTER | {"settings": settings}), *LESSONS)
    key = MeetingKey(first_of(plan).activity_id, today() - timedelta(today().weekday() + 7), 480)
    db.session.add(MeetingChange(**key._asdict()))
    db.session.commit()
    openings = find_openings(load_meeting(office, key), [today() + timedelta(each) for each in range(1, 30)])
    day = next(each for each in openings if openings[each] and each.weekday() > 1)
    move_meeting(office, key, day, 600, first_of(plan).room_id)
    put_out(office, plan, replace(LESSONS[0], start=540, end=600), LESSONS[1])
    assert load_meeting(office, key).held.day == day
    cancel_meeting(office, key)
    assert load_meeting(office, key).held is None
    move_meeting(office, key, day, 540, first_of(plan).room_id)
    assert (day.day, 540) in days_of("D8")


def test_of_two_who_take_the_same_room_at_once_one_wins(app, office, classes):
    logic = find_published(classes).placements[1]
    keys, start = [algebra(classes), MeetingKey(logic.activity_id, TUESDAY, 480)], Barrier(2)
    user_id, room_id = office.id, logic.room_id
    db.session.commit()

    def take(key):
        with app.app_context():
            start.wait()
            try:
                return move_meeting(db.session.get(User, user_id), key, date(2091, 1, 10), 480, room_id)
            except RefusedError as refusal:
                return str(refusal)

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(take, keys)) == {None, "That time or room is no longer free. Choose again."}
    assert factories.count(MeetingChange) == 1
