"""The sheets of a semester's lecturers and rooms: who takes part, and on what terms in this semester only."""

from collections.abc import Callable
from typing import Any

from sqlalchemy import select

from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme, Room
from portal.models.plans import Semester
from portal.services.plans import members
from portal.services.teaching import problems, sheets
from portal.services.teaching.classes import list_classes, sum_credit_loads
from portal.services.teaching.sheets import YES_OR_NO, C, EditableSheet, NameDirectory, SheetColumn
from portal.tables.values import BadValueError


class _MemberSheet(EditableSheet[C]):
    """A sheet of all the faculty's lecturers or rooms, so that an uploaded semester can take on more."""

    unused: str  # the plan's column of ids
    taking_part: set[C]
    needed: set[C]
    own: dict[C, dict[str, Any]]

    def set_terms(self, record: C, **terms: Any) -> None:
        raise NotImplementedError

    def list_all(self, model: type[C]) -> None:
        records = db.session.scalars(select(model).order_by(model.name, model.code))
        self.records = {each.id: each for each in records if not each.archived or each in self.taking_part}

    def part_column(self, label: Message, help: Message) -> SheetColumn:
        return SheetColumn(
            "used",
            label,
            "medium",
            lambda row: _format_yes_no(row in self.taking_part),
            self._take_part,
            help,
            words=YES_OR_NO,
        )

    def term(
        self,
        name: str,
        label: Message,
        read: Callable[[str], Any],
        write: Callable[[Any], str] = sheets.format_value,
        **more: Any,
    ) -> SheetColumn:
        def store(record: C, cell: str) -> None:
            self.set_terms(record, **{name: read(cell)})
            self._mark(record, used=record in self.taking_part)

        def show(record: C) -> str:
            return write(self.own.get(record, {}).get(name, getattr(record, name)))

        return SheetColumn(name, label, "wide" if more.get("several") else "medium", show, store, **more)

    def _take_part(self, record: C, cell: str) -> None:
        used = sheets.parse_cell_word(cell, YES_OR_NO) == "yes"
        if not used and record in self.needed:
            raise BadValueError(
                say("A class still needs {name}. Change that class first.", name=record.label)
            )
        if used:
            self.set_terms(record)  # which makes it one of an uploaded semester's
        self._mark(record, used=used)

    def _mark(self, record: C, *, used: bool) -> None:
        others = set(getattr(self.plan, self.unused)) - {record.id}
        setattr(self.plan, self.unused, sorted(others if used else others | {record.id}))
        (self.taking_part.add if used else self.taking_part.discard)(record)


class LecturerSheet(_MemberSheet[Lecturer]):
    unused = "unused_lecturers"

    def __init__(self, user: User, plan: Semester) -> None:
        super().__init__(user, plan)
        self.own = {each.lecturer: each.differences for each in plan.lecturers}
        loads = sum_credit_loads(list_classes(plan))
        self.taking_part, self.needed = set(members.read_plan_lecturers(plan)), set(loads)
        self.list_all(Lecturer)
        self.columns = (
            SheetColumn("name", say("Lecturer"), "wide", lambda row: row.label),
            SheetColumn("code", say("Code"), "medium", lambda row: row.code),
            SheetColumn("load", say("Credits"), "narrow", lambda row: f"{loads.get(row, 0):g}"),
            self.part_column(say("Teaches"), say("Write no for someone who is on leave this semester.")),
            self._limit("max_per_day", say("Most classes in a day")),
            self._limit("max_in_row", say("Most classes in a row")),
            self._limit("max_days", say("Most days in a week")),
            self.term(
                "stay_in_room",
                say("Stays in one room"),
                lambda cell: sheets.parse_cell_word(cell, YES_OR_NO) == "yes",
                _format_yes_no,
                words=YES_OR_NO,
            ),
        )

    def set_terms(self, record: Lecturer, **terms: Any) -> None:
        members.set_lecturer_terms(self.plan, record, **terms)

    def _limit(self, name: str, label: Message) -> SheetColumn:
        return self.term(
            name,
            label,
            lambda cell: sheets.parse_cell_number(name, cell, "lecturers"),
            help=say("Leave it blank for no limit."),
        )


class RoomSheet(_MemberSheet[Room]):
    unused = "unused_rooms"

    def __init__(self, user: User, plan: Semester) -> None:
        super().__init__(user, plan)
        self.own = {each.room: each.differences for each in plan.rooms}
        self.taking_part, self.needed = (
            set(members.read_plan_rooms(plan)),
            set(problems.list_requested_rooms(plan)),
        )
        self.list_all(Room)
        programmes = NameDirectory(
            db.session.scalars(select(Programme).order_by(Programme.code)),
            lambda name: say("No programme is called “{name}”.", name=name),
        )
        self.columns = (
            SheetColumn("name", say("Room"), "wide", lambda row: row.label),
            self.part_column(say("Used"), say("With no room in use, classes get times only.")),
            self.term("kind", say("Kind"), self._parse_kind, help=say("Such as lab or classroom.")),
            self.term(
                "capacity",
                say("Capacity"),
                lambda cell: sheets.parse_cell_number("capacity", cell, "rooms"),
                help=say("Leave it blank for no limit."),
            ),
            self.term(
                "programmes",
                say("Only for programmes"),
                lambda cell: [each.code for each in programmes.find_all(cell)],
                "; ".join,
                help=say("With “;” between them. Blank means shared by all."),
                suggest=programmes.suggestions,
                several=True,
            ),
        )

    def set_terms(self, record: Room, **terms: Any) -> None:
        members.set_room_terms(self.plan, record, **terms)

    def _parse_kind(self, cell: str) -> str:
        return sheets.match_spelling(
            cell, [each.kind for each in members.read_plan_rooms(self.plan).values()]
        )


def _format_yes_no(holds: bool) -> str:
    return "yes" if holds else "no"
