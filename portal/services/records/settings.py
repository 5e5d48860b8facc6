"""The faculty's own settings."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise

from sqlalchemy import select

from portal.engine.problem import END_OF_DAY, WEEKDAYS, clock
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Faculty
from portal.models.versions import Version
from portal.services.bookings.consequences import is_in_unfinished_plan, watching_agendas
from portal.services.common.access import is_office
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import current_faculty, is_finished
from portal.services.common.transaction import transaction
from portal.services.records import fields
from portal.services.records.fields import Field, Typed, fill_record, make_flag_field, make_number_field
from portal.settings import MAX_UPLOAD_BYTES, TIME_ZONES
from portal.tables.values import time_of_day

_WEEKDAYS = {day: Message("{day}", {"day": Day(day)}) for day in WEEKDAYS}

SETTINGS = (
    Field("name", say("Name of the faculty"), required=True),
    Field(
        "time_zone",
        say("Time zone"),
        control="one",
        required=True,
        choices=lambda _, current: {current: current, **TIME_ZONES},
    ),
    make_flag_field(
        "hallway_screen",
        say("Show today's exams on a public screen"),
        say("Anyone can then open /today, with each exam's time, room, student, stage and title."),
    ),
    make_number_field(
        "exam_week",
        say("Week of the month"),
        (1, 4),
        required=True,
        help=say("2 starts the exams on the month's second Monday."),
        section=say("What a new round starts with"),
    ),
    Field("exam_days", say("Exam days"), control="several", required=True, choices=lambda *_: _WEEKDAYS),
    Field(
        "session_starts",
        say("Sessions start at"),
        fields.parse_clock_times,
        say("For example: 08.00; 09.30; 13.30."),
        required=True,
        write=lambda starts: "; ".join(map(clock, starts)),
    ),
    make_number_field("session_minutes", say("Minutes in a session"), (1, 1440), required=True),
    Field(
        "prayer_start",
        say("Friday prayer from"),
        time_of_day,
        say("No session crosses it. Leave both blank for no break."),
        blank=None,
        write=clock,
    ),
    Field("prayer_end", say("Friday prayer until"), time_of_day, blank=None, write=clock),
    make_number_field(
        "registration_days", say("Days from the deadline to the first exam"), (0, 90), required=True
    ),
    make_number_field("notice_days", say("Least days of notice before an exam"), (0, 90), required=True),
    make_number_field(
        "supervisors", say("Supervisors of a thesis"), (1, 5), required=True, section=say("Theses and panels")
    ),
    make_number_field(
        "document_megabytes", say("Largest document, in MB"), (1, MAX_UPLOAD_BYTES // 2**20), required=True
    ),
    Field(
        "chair_ranks",
        say("Ranks that can chair"),
        fields.parse_words,
        say("For example: Lektor; Lektor Kepala; Guru Besar. A lecturer can also be ticked singly."),
        blank=[],
        write="; ".join,
    ),
    Field(
        "grades",
        say("Letters that pass, each with its least mark"),
        fields.parse_grades,
        say("For example: A 80; B 70; C 60. Below the last is a fail. Closed exams keep their letter."),
        required=True,
        write=lambda grades: "; ".join(f"{letter} {least}" for letter, least in grades.items()),
        section=say("Marks and time limits"),
    ),
    Field("failing_letter", say("Letter for a fail"), fields.parse_grade_letter, required=True),
    make_number_field("marking_days", say("Days after which marks are late"), (0, 365), required=True),
    make_number_field("revision_days", say("Days allowed for a revision"), (1, 365), required=True),
    make_number_field("study_limit", say("Study limit, in semesters"), (1, 50), required=True),
    make_number_field(
        "stalled_days", say("Days without progress after which a thesis is stalled"), (1, 1000), required=True
    ),
)


def change_settings(user: User, typed: Mapping[str, Typed]) -> None:
    """Saves the settings that the office typed, and refuses those that contradict each other."""
    require(is_office(user))
    with transaction(), _watching_time_zone(typed.get("time_zone")):
        faculty = current_faculty()
        changed = fill_record(user, faculty, SETTINGS, typed)
        _check_sessions(faculty)
        _check_prayer(faculty.prayer_start, faculty.prayer_end)
        if faculty.failing_letter in faculty.grades:
            raise RefusedError(say("This letter is among those that pass."), field="failing_letter")
        if changed:
            audit(user, "faculty.change", faculty, fields=[field.label.to_json() for field in changed])


@contextmanager
def _watching_time_zone(typed: Typed | None) -> Iterator[None]:
    """Watches the plans that follow the faculty into another zone. A finished one keeps the zone it had."""
    zone = current_faculty().time_zone
    if typed in (None, zone):
        yield
        return
    for version in db.session.scalars(select(Version).filter_by(state="published")):
        if is_finished(version.plan):
            version.plan.time_zone = version.plan.time_zone or zone
    with watching_agendas(is_in_unfinished_plan()):
        yield


def _check_sessions(faculty: Faculty) -> None:
    for start, following in pairwise([*faculty.session_starts, END_OF_DAY]):
        if start + faculty.session_minutes > following:
            message = say(
                "The session at {start} would not be over by {next}.",
                start=clock(start),
                next=clock(following),
            )
            raise RefusedError(message, field="session_starts")


def _check_prayer(start: int | None, end: int | None) -> None:
    if (start is None) != (end is None):
        field = "prayer_start" if start is None else "prayer_end"
        raise RefusedError(say("Give both times, or neither."), field=field)
    if start is not None and end is not None and end <= start:
        raise RefusedError(say("The end must be after the start."), field="prayer_end")
