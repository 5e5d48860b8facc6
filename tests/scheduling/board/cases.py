"""Small stored schedules, laid out by hand so that every test knows where things are."""

import re

from portal.engine.problem import Placement
from portal.engine.schedule import Schedule
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_latest_version
from portal.services.scheduling.board.editor import Card, open_editor
from portal.services.scheduling.board.edits import apply_changes
from tests import factories

MONDAY, TUESDAY = "2091-01-08", "2091-01-09"
U1 = Placement("U1", MONDAY, 480, 570, "R1", ("D3",))
U2 = Placement("U2", MONDAY, 570, 660, "R1", ("D4",))
U3 = Placement("U3", TUESDAY, 480, 570, "R2", ("D5",))
K1 = Placement("K1", "Mon", 480, 600, "R1")
K2 = Placement("K2", "Mon", 600, 660, "R1")
K3 = Placement("K3", "Tue", 480, 540, "R2")


def stored(plan, *placements):
    verdict = read_surrounded_problem(plan.whole).judge(placements)
    assert not verdict.faults
    save_draft(plan.whole, Schedule("optimal", "proof", verdict.cost, 0, placements, (), verdict))
    return plan


def exams(office):
    """D1 supervises U1 and U2. D2, who supervises U3, cannot come on Monday. D5 is fixed on U3."""
    sessions = [f"{day},{hours}" for day in (MONDAY, TUESDAY) for hours in ("08:00,09:30", "09:30,11:00")]
    plan = factories.exam_round(
        office,
        sessions="\n".join(["date,start,end", *sessions]),
        rooms="room\nR1\nR2",
        lecturers="lecturer,name,expertise\nD1,Ani,\nD2,Budi,\nD3,Citra,AI\nD4,Dewi,DB\nD5,Eko,DB\nD6,Fajar,AI",
        defenses="defense,student,supervisors,examiners,seats,fields\nU1,S1,D1,,1,AI\nU2,S2,D1,,1,DB\nU3,S3,D2,D5,1,DB",
        availability=f"who,day,level\nD2,{MONDAY},no",
    )
    return stored(plan, U1, U2, U3)


def classes(office):
    """L1 teaches K1, of two periods, and K2."""
    plan = factories.semester(
        office,
        settings="setting,value\ndays,Mon;Tue\nfirst_day,2091-01-01\nlast_day,2091-01-26",
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:00,11:00",
        rooms="room\nR1\nR2",
        classes="class,course,credits,lecturers,groups\nK1,Algebra,2,L1,1A\nK2,Biology,1,L1,1B\nK3,Chemistry,1,L2,1C",
    )
    return stored(plan, K1, K2, K3)


def edit(user, plan, *changes, seen=None):
    """Gives the draft."""
    apply_changes(open_editor(user, plan.whole, seen=seen), changes)
    return find_latest_version(plan.whole)


def placed(plan):
    return set(version_to_engine(find_latest_version(plan.whole)))


class Visitor:
    """Asks the board's routes as its scripts do."""

    def __init__(self, client, plan):
        self.client, self.plan, self.url = client, plan, f"/schedules/{plan.id}/board"

    def get(self, route, at, **fields):
        return self.client.get(f"{self.url}/{route}", query_string=self._fields(at, fields))

    def post(self, route, at=None, **fields):
        return self.client.submit(f"{self.url}/{route}", **self._fields(at, fields))

    def drop(self, at, day, start, room, **fields):
        return self.post("drop", at, day=day, start=start, room=room, **fields).json

    def why(self, at, day, start, room):
        return self.get("why", at, day=day, start=start, room=room).json["why"]

    def _fields(self, at, fields):
        return {
            "card": key_of(at) if at else "",
            "seen": find_latest_version(self.plan.whole).fingerprint,
        } | fields


def key_of(at):
    return at if isinstance(at, str) else Card(at.id, at).key


def offers_in(answer):
    """Their words and tokens."""
    found = re.findall(r'data-offer="(\w+)"[^>]*>([^<]+)', answer["dialog"])
    return {words: token for token, words in found}
