"""The sheet of a semester's classes, and what typing into each of its cells does."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cached_property
from typing import cast

from sqlalchemy import select

from portal.engine.problem import Weeks
from portal.messages import Message, say, series
from portal.models.accounts import User
from portal.models.activities import AllowedRoom, Class, ClassGroup
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme
from portal.models.groups import Group
from portal.models.plans import Semester
from portal.services.common.access import managed_programmes, may_keep_class
from portal.services.common.audit import audit
from portal.services.common.faculty import find_referenced_ids, is_finished
from portal.services.plans.members import name_lecturers, read_plan_rooms
from portal.services.teaching import classes, sheets
from portal.services.teaching.obstacles import list_missed_exams
from portal.services.teaching.semesters import find_home_programme
from portal.services.teaching.sheets import (
    WEEKS,
    C,
    EditableSheet,
    NameDirectory,
    RowEdit,
    SheetColumn,
    Suggestions,
    fold_name,
    match_spelling,
)
from portal.tables.values import BadValueError, identifier, meetings


class ClassCells(EditableSheet[Class]):
    """The cells of the class sheet: each `set_` method stores what was typed into one column."""

    lessons: list[Class]  # the new ones too, which have no id yet

    def load_names(self) -> None:
        def every(model: type[C]) -> Sequence[C]:
            return db.session.scalars(select(model).order_by(model.name, model.code)).all()

        self.rooms_in_use = read_plan_rooms(self.plan)
        self.home = find_home_programme(self.user, self.plan)
        programmes = db.session.scalars(
            select(Programme).where(managed_programmes(self.user)).order_by(Programme.code)
        )
        self.courses = NameDirectory(
            every(Course), lambda name: say("“{name}” is not in the catalogue.", name=name)
        )
        self.lecturers = NameDirectory(
            every(Lecturer), lambda name: say("No lecturer is called “{name}”.", name=name)
        )
        self.rooms = NameDirectory(
            self.rooms_in_use, lambda name: say("This semester uses no room called “{name}”.", name=name)
        )
        self.programmes = NameDirectory(
            programmes, lambda name: say("“{name}” is not one of your programmes.", name=name)
        )
        groups = db.session.scalars(
            select(Group).where(Group.semester_id == self.plan.id).order_by(Group.code)
        )
        self.dropped: set[Course] = set()  # from a class, in this save
        self.groups = {each.code: each for each in groups}
        self.kinds = sorted({room.kind for room in self.rooms_in_use.values()} - {""})

    @cached_property
    def taken(self) -> set[str]:
        return classes.read_class_codes(self.plan)

    def set_course(self, lesson: Class, cell: str) -> None:
        course = self.courses.get(cell) if cell else None
        if cell and course is None:
            course = Course(code=identifier(cell), name="", programme=self.home)
            db.session.add(course)
            self.courses.add(course)
            self.notes.append(say("“{name}” is new, and was added to the catalogue.", name=cell))
        if course and lesson.id is None:
            if not self.plan.programme and may_keep_class(self.user, self.plan, course.programme):
                lesson.programme = course.programme
            classes.start_from_course(lesson, course, self.rooms_in_use.values())
        self.dropped |= {lesson.course} if lesson.course else set()
        lesson.course = course

    def doubt_course(self, cell: str) -> Message | None:
        """Doubts a new name that is the beginning, or some words, of a course in the catalogue."""
        part = f" {fold_name(cell)}"
        with suppress(BadValueError):
            if cell and not self.courses.get(cell):
                for name, code in self.courses.suggestions():
                    if part in f" {fold_name(name)} {fold_name(code)}":
                        return say(
                            "“{part}” is only part of “{name}”. Choose from the list, "
                            "or enter it again to add it as a new course.",
                            part=cell,
                            name=name,
                        )
        return None

    def tidy(self) -> None:
        """Takes a bare name that was typed here out of the catalogue again, once no class has it."""
        bare = [each for each in self.dropped if not (each.name or each.credits or each.level)]
        if bare:
            db.session.flush()
            used = find_referenced_ids(Course.__table__, [each.id for each in bare])  # type: ignore[arg-type]
            for course in (each for each in bare if each.id not in used):
                db.session.delete(course)

    def set_credits(self, lesson: Class, cell: str) -> None:
        credits = sheets.parse_cell_number("credits", cell)
        _require_length(credits, lesson.meetings)
        if lesson.id and credits and lesson.credits == sum(lesson.meetings) != credits:
            note = say(
                "{name} still meets for {periods} periods a week. Change that under Meetings.",
                name=lesson.label,
                periods=sum(lesson.meetings),
            )
            self.notes.append(note)
        lesson.credits = credits

    def set_meetings(self, lesson: Class, cell: str) -> None:
        lengths = list(meetings(cell)) if cell else []
        _require_length(lesson.credits, lengths)
        lesson.meetings = lengths

    def set_lecturers(self, lesson: Class, cell: str) -> None:
        team = self.lecturers.find_all(cell)
        for newcomer in (each for each in team if each not in lesson.lecturers_as("teacher")):
            if newcomer.archived:
                raise BadValueError(
                    say("{name} is archived, and so is given no classes.", name=newcomer.label)
                )
            if newcomer.id in self.plan.unused_lecturers:
                raise BadValueError(say("{name} does not teach this semester.", name=newcomer.label))
        name_lecturers(lesson, {"teacher": team})

    def set_groups(self, lesson: Class, cell: str) -> None:
        kept = {each.group: each for each in lesson.groups}
        groups = self.groups_named(cell)
        joining = {student for each in groups if lesson.id and each not in kept for student in each.students}
        if joining and (clashes := list_missed_exams(self.plan, {lesson: joining})):
            raise BadValueError(clashes[0])
        lesson.groups = [kept.get(group) or ClassGroup(group=group) for group in groups]

    def groups_named(self, cell: str) -> list[Group]:
        """Finds the groups that a cell names, and makes those that are new."""
        codes: list[str] = []
        for item in sheets.split_cell(cell):
            codes.append(match_spelling(identifier(item), [*self.groups, *codes]))
        new = [code for code in dict.fromkeys(codes) if code not in self.groups]
        for code in new:
            self._refuse_namesake(code)
        for code in new:
            self.groups[code] = Group(semester=self.plan, code=code)
            db.session.add(self.groups[code])
            self.notes.append(say("The group {name} is new.", name=code))
        return [self.groups[code] for code in dict.fromkeys(codes)]

    def set_room_kind(self, lesson: Class, cell: str) -> None:
        lesson.room_kind = match_spelling(cell, self.kinds)

    def set_rooms(self, lesson: Class, cell: str) -> None:
        kept = {each.room: each for each in lesson.rooms}
        lesson.rooms = [kept.get(room) or AllowedRoom(room=room) for room in self.rooms.find_all(cell)]

    def set_programme(self, lesson: Class, cell: str) -> None:
        lesson.programme = self.programmes.find(cell) if cell else self.home

    def set_weeks(self, lesson: Class, cell: str) -> None:
        lesson.weeks = cast(Weeks, sheets.parse_cell_word(cell, WEEKS) or "every")

    def set_after(self, lesson: Class, cell: str) -> None:
        by_code = {each.code: each for each in self.lessons}
        named = [each for each in self.lessons if cell and each.label.casefold() == cell.casefold()]
        earlier = by_code.get(match_spelling(cell, by_code)) or (named[0] if len(named) == 1 else None)
        if cell and earlier is None:
            raise BadValueError(
                say("No single class is called “{name}”. Choose one from the list.", name=cell)
            )
        step = earlier
        while step and step is not lesson:
            step = by_code.get(step.after)
        if step:
            raise BadValueError(say("A class cannot come after itself, or after one that follows it."))
        lesson.after = earlier.code if earlier else ""

    def set_code(self, lesson: Class, cell: str) -> None:
        if cell == lesson.code:
            return
        if not cell:
            raise BadValueError(say("This field is required."))
        self._refuse_namesake(identifier(cell), but=lesson.code)
        for other in self.lessons:
            if other.after == lesson.code:
                other.after = cell
        self.taken.add(cell)  # the old code is free only after this save, since rows are written one by one
        lesson.code = cell

    def _refuse_namesake(self, code: str, but: str = "") -> None:
        """Refuses a code that is taken, since in the exported tables a name must fit one thing only."""
        others = [each.code for each in self.lecturers.records] + [each.code for each in self.rooms.records]
        if code in others or fold_name(code) in map(fold_name, {*self.taken, *self.groups} - {but}):
            raise BadValueError(say("“{name}” already names a class, group, lecturer or room.", name=code))


def _require_length(credits: int | None, lengths: list[int]) -> None:
    if not (credits or lengths):
        raise BadValueError(say("A class needs meetings, or credits of at least 1."))


class ClassSheet(ClassCells):
    """The sheet of the semester's classes that the user may edit."""

    grows = shared = True

    def __init__(self, user: User, plan: Semester) -> None:
        super().__init__(user, plan)
        self.load_names()
        self.lessons = list(classes.list_classes(plan))
        self.records = {each.id: each for each in self.lessons if may_keep_class(user, plan, each.programme)}
        self._by_key = {each.sheet_key: each for each in self.records.values()}
        self.columns = (*self._what_and_who(), *self._where_and_when())

    def add(self, edit: RowEdit) -> Class:
        if edit.key not in self._by_key:
            lesson = self._by_key[edit.key] = self._deleted(edit.restores) or self._blank(edit.restores)
            lesson.sheet_key = edit.key
            self.taken.add(lesson.code)
            self.lessons.append(lesson)
        return self._by_key[edit.key]

    def _deleted(self, code: str) -> Class | None:
        """Brings a deleted class back as itself, so that a published week still knows it."""
        query = select(Class).where(Class.plan_id == self.plan.id, Class.code == code, Class.archived)
        lesson = db.session.scalar(query) if code and code.isprintable() else None
        if lesson is None or not may_keep_class(self.user, self.plan, lesson.programme):
            return None
        lesson.archived = False
        return lesson

    def _blank(self, code: str) -> Class:
        lesson = classes.add_blank_class(self.plan, classes.find_free_code(self.taken))
        lesson.programme = self.home
        # At once, or the next new row might be given this code.
        if code and code.isprintable():
            with suppress(BadValueError):
                self._refuse_namesake(identifier(code))
                lesson.code = code
        return lesson

    def remove(self, records: Collection[Class]) -> None:
        names = "; ".join(sorted(each.label for each in records))
        audit(self.user, "semester.delete", self.plan, classes=names)
        self.dropped.update(each.course for each in records if each.course)
        classes.remove_classes(self.plan, records)

    def loads(self) -> Sequence[tuple[str, float]]:
        """Lists the credit load of each lecturer in these rows, counting other programmes' classes too."""
        totals = classes.sum_credit_loads(self.lessons)
        loads = [
            (self.lecturers.text(each), totals[each])
            for each in classes.sum_credit_loads(self.records.values())
        ]
        return sorted(loads, key=lambda each: (-each[1], each[0]))

    def list_warnings(self) -> list[Message]:
        if self.plan.archived or is_finished(self.plan):
            return []
        left: dict[Lecturer, list[str]] = defaultdict(list)
        for lesson in self.records.values():
            for teacher in (each for each in lesson.lecturers_as("teacher") if each.archived):
                left[teacher].append(lesson.label)
        return [
            say("{name} is archived, but teaches {activity}.", name=who.label, activity=series(names, "; "))
            for who, names in left.items()
        ]

    def _teachers(self) -> Suggestions:
        absent = {
            self.lecturers.text(each)
            for each in self.lecturers.records
            if each.id in self.plan.unused_lecturers
        }
        return [each for each in self.lecturers.suggestions() if each[0] not in absent]

    def _what_and_who(self) -> Sequence[SheetColumn]:
        return (
            SheetColumn(
                "course",
                say("Course"),
                "wide",
                lambda row: self.courses.text(row.course),
                self.set_course,
                say("From the catalogue, by name or code. A new name is added to it."),
                self.courses.suggestions,
                takes_new=True,
                doubt=self.doubt_course,
            ),
            SheetColumn(
                "section",
                say("Section"),
                "narrow",
                lambda row: row.section,
                lambda row, cell: setattr(row, "section", cell),
                say("A, B, C for parallel sections of a course."),
            ),
            SheetColumn(
                "credits",
                say("Credits"),
                "narrow",
                lambda row: sheets.format_value(row.credits),
                self.set_credits,
                say("With no meetings given, it meets once a week for this many periods."),
            ),
            SheetColumn(
                "meetings",
                say("Meetings"),
                "medium",
                lambda row: "+".join(map(str, row.meetings)),
                self.set_meetings,
                say("Periods in each meeting: 2+1 meets twice a week."),
            ),
            SheetColumn(
                "lecturers",
                say("Lecturers"),
                "wide",
                lambda row: self.lecturers.texts(row.lecturers_as("teacher")),
                self.set_lecturers,
                say("For a team, put “;” between the names. All attend, and share the credits."),
                self._teachers,
                several=True,
            ),
            SheetColumn(
                "groups",
                say("Groups"),
                "medium",
                lambda row: "; ".join(each.group.code for each in row.groups),
                self.set_groups,
                say("The student groups that attend, with “;” between them. A new name makes a group."),
                lambda: [(code, "") for code in self.groups],
                takes_new=True,
                several=True,
            ),
            SheetColumn(
                "size",
                say("Size"),
                "narrow",
                lambda row: sheets.format_value(row.size),
                lambda row, cell: setattr(row, "size", sheets.parse_cell_number("size", cell)),
                say("How many seats it needs. If blank, the students of its groups are counted."),
            ),
        )

    def _where_and_when(self) -> Sequence[SheetColumn]:
        return (
            SheetColumn(
                "room_kind",
                say("Kind of room"),
                "medium",
                lambda row: row.room_kind,
                self.set_room_kind,
                say("Such as lab or classroom. Blank means any kind."),
                lambda: [(kind, "") for kind in self.kinds],
                takes_new=True,
            ),
            SheetColumn(
                "weeks",
                say("Weeks"),
                "narrow",
                lambda row: row.weeks if row.weeks in WEEKS else "",
                self.set_weeks,
                say("Odd or even weeks only. Blank means every week."),
                words=WEEKS,
            ),
            SheetColumn(
                "after",
                say("After"),
                "medium",
                lambda row: row.after,
                self.set_after,
                say("A class that must come earlier in the week, such as a practicum's theory."),
                lambda: [(each.code, each.label) for each in self.records.values()],
            ),
            SheetColumn(
                "rooms",
                say("Only in rooms"),
                "medium",
                lambda row: self.rooms.texts(each.room for each in row.rooms),
                self.set_rooms,
                say("With “;” between them. Blank means any room that suits."),
                self.rooms.suggestions,
                several=True,
            ),
            SheetColumn(
                "min_days",
                say("Least days"),
                "narrow",
                lambda row: sheets.format_value(row.min_days or None),
                lambda row, cell: setattr(row, "min_days", sheets.parse_cell_number("min_days", cell) or 0),
                say("Spread its meetings over at least this many days."),
            ),
            SheetColumn(
                "level",
                say("Semester of study"),
                "medium",
                lambda row: row.level,
                lambda row, cell: setattr(row, "level", cell),
            ),
            SheetColumn(
                "programme",
                say("Programme"),
                "wide",
                lambda row: self.programmes.text(row.programme),
                self.set_programme,
                say("It may use this programme's own rooms."),
                self.programmes.suggestions,
            ),
            SheetColumn(
                "code",
                say("Code"),
                "medium",
                lambda row: row.code,
                self.set_code,
                say("Names the class in exported tables. A new class gets one by itself."),
            ),
        )
