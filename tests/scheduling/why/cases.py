"""Tiny plans, each of which leaves one thing out."""

from portal.services.scheduling.fixes import ask_for_fixes, find_fixes_job, load_fixes
from tests.drafts.running import run
from tests.factories import draft, exam_round, semester

WEEK = "setting,value\ndays,Mon\nfirst_day,2091-01-01\nlast_day,2091-01-26\n"
TWO_SESSIONS = "date,start,end\n2091-01-08,08:00,09:00\n2091-01-08,09:00,10:00"
ONE_SUPERVISOR = "defense,student,supervisors,seats\nU1,S1,D1,0\nU2,S2,D1,0"
TWO_SUPERVISORS = "defense,student,supervisors,seats,rooms\nU1,S1,D1,0,{0}\nU2,S2,D2,0,{0}"


def short_of_sessions(office):
    return exam_round(office, defenses=ONE_SUPERVISOR)


def short_of_periods(office):
    return semester(office, classes="class,credits,lecturers\nK1,1,D1\nK2,1,D1")


def supervisor_away(office):
    return exam_round(office, sessions=TWO_SESSIONS, availability="who,day,from,to,level\nD1,,07:00,12:00,no")


def teacher_away(office):
    return semester(office, availability="who,day,from,to,level\nD1,,,,no")


def short_of_rooms(office):
    return exam_round(office, rooms="room\nR1", defenses=TWO_SUPERVISORS.format(""))


def confined_to_a_room(office):
    return exam_round(office, rooms="room\nR1\nR2", defenses=TWO_SUPERVISORS.format("R1"))


def examiner_away(office):
    return exam_round(
        office, lecturers="lecturer\nD1\nD2\nD3", availability="who,day,from,to,level\nD2,,,,no"
    )


def daily_limit(office):
    return exam_round(
        office, sessions=TWO_SESSIONS, defenses=ONE_SUPERVISOR, lecturers="lecturer,max_per_day\nD1,1"
    )


def must_rest(office):
    rule = "setting,value\nlecturer_rest,hard"
    return exam_round(office, sessions=TWO_SESSIONS, defenses=ONE_SUPERVISOR, settings=rule)


def offer_of(user, plan, kind):
    """Makes a draft and looks for fixes. Gives the first of that kind, and the address that accepts it."""
    draft(plan, first=True)
    run(ask_for_fixes(user, plan.whole))
    offers = [offer for offer, _ in load_fixes(user, plan.whole).offers]
    offer = next((each for each in offers if isinstance(each.fix, kind)), None)
    return (
        offer,
        offer and f"/schedules/{plan.id}/fixes/{find_fixes_job(plan.whole).id}/{offers.index(offer)}",
    )


def which(address):
    return tuple(map(int, address.split("/")[-2:]))
