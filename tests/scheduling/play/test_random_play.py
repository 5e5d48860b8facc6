"""Whatever is done in whatever order, what is published or past stays true.

`SIDANG_PLAYS=50` tries more seeds. A failure lists the actions that led to it.
"""

import os
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

import pytest
import time_machine
from sqlalchemy import func, select

from portal.models.database import db
from portal.models.marks import Mark
from portal.models.notices import Notice
from portal.models.results import Result
from portal.services.bookings.agenda import list_duties
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import now
from portal.services.common.notices import is_addressed_to
from portal.services.exams.marks import load_exam
from portal.services.exams.progress import read_thesis_progress
from portal.services.outputs.calendars import build_calendar
from portal.services.scheduling.board.layout import list_troubled_versions
from portal.settings import Settings
from tests.outputs.calendars.reading import occurrences
from tests.scheduling.play.players import START, NothingToDoError, Players

pytestmark = pytest.mark.sqlite_only
STEPS = 120


@dataclass(frozen=True, order=True)
class Entry:
    """One meeting or exam that takes place, as an agenda has it."""

    start: datetime
    end: datetime
    plan: int
    activity: str
    room: str
    lecturers: tuple
    room_label: str

    @property
    def facts(self):
        """What cannot change once it has begun. A room may still get another name."""
        return self.start, self.end, self.activity, self.room, self.lecturers


def read_entries(user):
    return sorted(
        Entry(
            duty.starts_at,
            duty.ends_at,
            (at := duty.placement).activity.plan_id,
            at.activity.code,
            at.room.code if at.room else "",
            tuple(sorted((seat.lecturer.code, seat.chairs) for seat in at.seats)),
            at.room.label if at.room else "",
        )
        for duty in list_duties(user.lecturer_id, user.student_id)
        if not duty.is_off
    )


class State:
    def __init__(self, players):
        db.session.expire_all()
        self.agendas = {code: read_entries(user) for code, user in players.users.items()}
        self.notices = {
            code: db.session.scalar(select(func.count(Notice.id)).where(is_addressed_to(user)))
            for code, user in players.users.items()
        }
        self.archived = {each.id for each in (players.semester, *players.rounds) if each.archived}
        self.passes = {
            (code, *passed)
            for code, thesis in players.theses.items()
            for passed in read_thesis_progress(thesis).cleared.items()
        }
        self.marks = set(db.session.execute(select(Mark.__table__)))
        self.results = set(db.session.execute(select(Result.defense_id, Result.outcome, Result.mean)))


def check_double_bookings(players, state):
    booked = {code: set(entries) for code, entries in state.agendas.items()}
    for entry in set().union(*booked.values()):
        booked.setdefault(entry.room, set()).add(entry)
    assert all(len(set(each)) == len(each) for each in state.agendas.values()), "a meeting shows twice"
    twice = [
        (who, one, other)
        for who, entries in booked.items()
        for one, other in combinations(sorted(each for each in entries if each.start > now()), 2)
        if who and other.start < one.end
    ]
    flagged = {version.plan_id for version, _ in list_troubled_versions(players.office)} if twice else set()
    assert [each for each in twice if flagged.isdisjoint({each[1].plan, each[2].plan})] == []


def check_past(players, before, after, moment):
    """An archived plan is in nobody's agenda, so its entries are compared only while it is not."""
    hidden = before.archived | after.archived
    for code in players.users:
        old, new = (
            [each.facts for each in state.agendas[code] if each.start <= moment and each.plan not in hidden]
            for state in (before, after)
        )
        assert new == old, code
    assert before.marks <= after.marks and before.results <= after.results and before.passes <= after.passes
    assert len(after.passes) == sum(outcome == "passed" for _, outcome, _ in after.results)
    for defense_id, *_ in after.results:
        assert load_exam(players.office, defense_id).sheets


def check_feed(user, entries):
    feed = occurrences(build_calendar(user, Settings(language="en")))
    shown = [
        (e.start.replace(tzinfo=None), e.end.replace(tzinfo=None), str(e.get("location", ""))) for e in feed
    ]
    assert sorted(shown) == sorted((each.start, each.end, each.room_label) for each in entries)


def play(players, log):
    """Gives how often each action changed something."""
    before, done = State(players), Counter()
    for _ in range(STEPS):
        moment, action, actor = now(), players.choose_action(), None
        log.append(f"{moment:%a %d %b %H:%M} {action}")
        try:
            actor = getattr(players, action)()
            done[action] += 1
        except (RefusedError, NothingToDoError) as refusal:
            log[-1] += f": refused. {refusal}"
        after = State(players)
        check_double_bookings(players, after)
        check_past(players, before, after, moment)
        for code, user in players.users.items():
            old, new = ([e for e in state.agendas[code] if e.start > moment] for state in (before, after))
            assert old == new or code == actor or after.notices[code] > before.notices[code], (
                f"{code} is not told"
            )
            if old != new or action == "do_publish":
                check_feed(user, after.agendas[code])
        before = after
    return done


@pytest.mark.parametrize("seed", range(int(os.environ.get("SIDANG_PLAYS", 3))))
def test_nothing_is_booked_twice_or_rewritten_and_everyone_is_told(office, seed):
    log = []
    with time_machine.travel(START, tick=False) as clock:
        try:
            done = play(Players(office, clock, seed), log)
        except Exception as error:
            error.add_note("\n".join(log))
            raise
    assert done["do_publish"] and len(done) >= 10, "the play has lost its way"
