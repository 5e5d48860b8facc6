"""The register of rooms, on campus and online."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from sqlalchemy import ColumnElement, inspect, select

from portal.messages import Value, say
from portal.models.absences import MeetingChange
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.versions import Placement
from portal.services.bookings.consequences import (
    is_in_unfinished_plan,
    list_coming,
    name_some,
    note_consequence,
    watching_agendas,
)
from portal.services.records import programmes
from portal.services.records.fields import CODE, NAME, Field, Typed, make_number_field
from portal.services.records.programmes import ResourceRegister
from portal.services.records.register import RecordFilter
from portal.services.teaching.sheets import match_spelling
from portal.tables.values import web_link


class Rooms(ResourceRegister):
    model = Room
    title = say("Rooms")
    add_label = say("Add a room")
    advice = say("Where exams and classes are held: shared, a programme's own, or online.")
    headings = (say("Name"), say("Code"), say("Kind"), say("Capacity"), say("Programmes"), say("Online link"))
    searched = ("code", "name", "kind")
    fields = (
        CODE,
        replace(NAME, required=False),
        Field("kind", say("Kind"), help=say("For example: lab. A class or exam can ask for a kind.")),
        make_number_field(
            "capacity", say("Capacity"), (0, 100_000), help=say("Leave it blank for no limit.")
        ),
        Field("link", say("Online link"), web_link, say("Only for a room that is a video meeting.")),
        programmes.make_programmes_field(say("Those it belongs to. Tick none if it is shared by all.")),
    )
    filters = (
        programmes.make_resource_filter(Room),
        RecordFilter(
            "where",
            say("Kind"),
            say("All rooms"),
            lambda _: {"campus": say("On campus"), "online": say("Online")},
            lambda chosen: Room.link != "" if chosen == "online" else Room.link == "",
        ),
    )

    def cells(self, record: Room) -> Sequence[Value]:
        capacity = "" if record.capacity is None else record.capacity
        return (
            record.label,
            record.code,
            record.kind,
            capacity,
            programmes.format_programmes(record),
            record.link,
        )

    def settle(self, user: User, record: Lecturer | Room) -> None:
        """Spells a kind as the other rooms do, since a class that asks for “lab” would not get a “Lab”."""
        super().settle(user, record)
        if isinstance(record, Room) and inspect(record).attrs.kind.history.has_changes():
            with db.session.no_autoflush:
                others = db.session.scalars(select(Room.kind).where(Room.id != record.id).distinct()).all()
            record.kind = match_spelling(record.kind, sorted(others))

    def watch(self, records: Sequence[Room], typed: Mapping[str, Typed]) -> AbstractContextManager[None]:
        return watching_agendas(is_in_unfinished_plan(), _may_meet_in(records)) if records else nullcontext()

    def release(self, user: User, record: Room) -> None:
        if coming := list_coming(_may_meet_in([record]), where=lambda at: at.room is record):
            note_consequence(
                say(
                    "{name} is still the room of: {coming}. These stay there until you repair and publish.",
                    name=record.label,
                    coming=name_some(coming),
                )
            )


def _may_meet_in(rooms: Sequence[Room]) -> ColumnElement[bool]:
    """Matches the placements in these rooms, and those of the classes that have a make-up in one."""
    ids = [each.id for each in rooms]
    made_up = select(MeetingChange.class_id).where(MeetingChange.new_room_id.in_(ids))
    return Placement.room_id.in_(ids) | Placement.activity_id.in_(made_up)
