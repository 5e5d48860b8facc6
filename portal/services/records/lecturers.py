"""The register of lecturers and outside examiners."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import ClassVar

from sqlalchemy import ColumnElement, inspect, select

from portal.messages import Message, Value, say, series
from portal.models.accounts import User
from portal.models.activities import Class
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Plan
from portal.services.bookings.agenda import is_attended_by
from portal.services.bookings.consequences import list_coming, name_some, note_consequence
from portal.services.common.access import may_readdress_lecturer
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import read_expertise, today
from portal.services.records import programmes
from portal.services.records.fields import (
    CODE,
    EMAIL,
    NAME,
    PHONE,
    Choices,
    Field,
    make_flag_field,
    make_number_field,
    parse_words,
)
from portal.services.records.programmes import ResourceRegister
from portal.services.records.register import RecordFilter
from portal.tables.values import long_number

_NO_LIMIT = say("Leave it blank for no limit.")
_KINDS = {
    "chair": (say("Can chair"), Lecturer.chair.is_(True)),
    "outside": (say("Outside examiner"), Lecturer.outside.is_(True)),
    "exempt": (say("Does not examine"), Lecturer.examines.is_(False)),
}


def _read_field_choices(_: User) -> Choices:
    return {field: field for field in sorted(read_expertise())}


def _is_expert(field: str) -> ColumnElement[bool]:
    rows = db.session.execute(select(Lecturer.id, Lecturer.expertise))
    return Lecturer.id.in_([key for key, fields in rows if field in fields])


class Lecturers(ResourceRegister):
    model = Lecturer
    title = say("Lecturers")
    add_label = say("Add a lecturer")
    advice = say("Those who teach, supervise and examine. Examiners are chosen by their fields.")
    headings = (say("Name"), say("Code"), say("Rank"), say("Fields"), say("Programmes"), say("Remarks"))
    searched = ("code", "name", "nip", "email", "rank")
    fields = (
        CODE,
        NAME,
        Field("nip", say("NIP"), long_number),
        Field("rank", say("Rank"), help=say("For example: Lektor Kepala.")),
        EMAIL,
        PHONE,
        make_flag_field(
            "outside", say("Outside examiner"), say("From another institution, with no account here.")
        ),
        Field("note", say("Note")),
        Field(
            "expertise",
            say("Fields"),
            parse_words,
            say("With a semicolon between them: statistics; optimisation."),
            blank=[],
            write="; ".join,
            section=say("Supervising and examining"),
        ),
        make_number_field("quota", say("Most theses supervised at one time"), (0, 1000), help=_NO_LIMIT),
        programmes.make_programmes_field(say("Those they may examine for. Tick none for all.")),
        make_flag_field("examines", say("May be chosen as an examiner")),
        make_flag_field("chair", say("Can chair"), say("The settings can also let whole ranks chair.")),
        make_number_field(
            "max_per_day", say("Most duties in a day"), (0, 100), help=_NO_LIMIT, section=say("Their time")
        ),
        make_number_field("max_in_row", say("Most duties in a row"), (1, 100), help=_NO_LIMIT),
        make_number_field("max_days", say("Most days with duties in one schedule"), (0, 366), help=_NO_LIMIT),
        make_number_field(
            "priority",
            say("How much their wishes count"),
            (0, 1000),
            blank=1,
            help=say("1 is usual, 2 counts double, and 0 not at all."),
        ),
        make_flag_field("stay_in_room", say("Should stay in one room all day")),
    )
    filters = (
        programmes.make_resource_filter(Lecturer),
        RecordFilter("field", say("Field"), say("All fields"), _read_field_choices, _is_expert),
        RecordFilter(
            "only",
            say("Remarks"),
            say("All lecturers"),
            lambda _: {name: label for name, (label, _) in _KINDS.items()},
            lambda name: _KINDS[name][1],
        ),
    )
    bulk_changes: ClassVar[Mapping[str, tuple[Message, Mapping[str, bool]]]] = {
        "chair": (say("Can chair"), {"chair": True}),
        "no_chair": (say("Cannot chair"), {"chair": False}),
    }

    def cells(self, record: Lecturer) -> Sequence[Value]:
        holds = {"chair": record.chair, "outside": record.outside, "exempt": not record.examines}
        remarks = [label for name, (label, _) in _KINDS.items() if holds[name]]
        if record.quota is not None:
            remarks.append(say("Quota {count}", count=record.quota))
        fields = series(record.expertise)
        return (
            record.label,
            record.code,
            record.rank,
            fields,
            programmes.format_programmes(record),
            series(remarks),
        )

    def settle(self, user: User, record: Lecturer | Room) -> None:
        super().settle(user, record)
        assert isinstance(record, Lecturer)
        readdressed = inspect(record).attrs.email.history.has_changes()
        if not record.id or not (record.outside or readdressed):
            return
        account = db.session.scalar(select(User).where(User.lecturer_id == record.id, ~User.archived))
        if account and record.outside:
            message = say("An outside examiner has no account. Close theirs first.")
            raise RefusedError(message, field="outside")
        if account and not may_readdress_lecturer(user):
            message = say("Password links go to this address, so only the office can change it.")
            raise RefusedError(message, field="email")

    def release(self, user: User, record: Lecturer) -> None:
        """Notes the work that an archived lecturer leaves behind, which only the office can hand on."""
        name = record.label
        if coming := list_coming(
            is_attended_by(record.id, None), lambda at: any(s.lecturer is record for s in at.seats)
        ):
            note_consequence(
                say(
                    "{name} is still published for: {coming}. That stands until you publish someone else.",
                    name=name,
                    coming=name_some(coming),
                )
            )
        unfinished = Class.plan.has(~Plan.archived & (Plan.last_day >= today()))
        taught = select(Class).where(unfinished, ~Class.archived, Class.lecturers.any(lecturer_id=record.id))
        ordered = db.session.scalars(taught.order_by(Class.plan_id, Class.id)).all()
        for plan, classes in groupby(ordered, key=lambda each: each.plan):
            note_consequence(
                say(
                    "{name} teaches {classes} in “{plan}”. "
                    "Give these another lecturer before you next generate.",
                    name=name,
                    classes=name_some(each.label for each in classes),
                    plan=plan.name,
                )
            )
