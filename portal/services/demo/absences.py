"""The demo's one lecturer who cannot come, and its one make-up class."""

from datetime import timedelta

from portal.models.faculty import Lecturer
from portal.models.versions import Placement
from portal.services.absences.listing import coming_duties, key_of
from portal.services.absences.make_up_times import openings_for
from portal.services.absences.meetings import Meeting
from portal.services.absences.reporting import report
from portal.services.absences.rescheduling import move_meeting
from portal.services.demo.cast import Cast
from portal.services.diary.agenda import published_duties
from portal.services.faculty import today

_MAKE_UP_WITHIN = 10  # days


def add_refusal(cast: Cast) -> None:
    """By an examiner of the last published exam, so that it stays open longest."""
    for duty in reversed(published_duties(Placement.day.between(str(today() + timedelta(1)), "9999"))):
        if examiners := [each for each in duty.placement.lecturers_as("examiner")[::-1] if not each.outside]:
            report(cast[examiners[0]], key_of(examiners[0].id, duty), "Dinas luar kota (contoh).")
            return


def add_make_up(cast: Cast, lecturer: Lecturer) -> None:
    for duty in (each.duty for each in coming_duties({lecturer.id}).values()):
        if duty.is_exam or duty.day == today():
            continue
        meeting = Meeting(duty, None)
        days = [duty.day + timedelta(offset) for offset in range(1, _MAKE_UP_WITHIN)]
        for day, openings in openings_for(meeting, [each for each in days if each.weekday() < 5]).items():
            for opening in openings:
                room_id = opening.rooms[0].id if opening.rooms else None
                move_meeting(cast[lecturer], meeting.key, day, opening.start, room_id)
                return
