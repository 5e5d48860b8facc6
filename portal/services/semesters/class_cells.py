"""What typing into each cell of a class does."""

from collections.abc import Collection, Sequence
from functools import cached_property
from typing import cast

from sqlalchemy import select

from portal.engine.message import say
from portal.engine.problem import Weeks
from portal.models.activities import AllowedRoom, Class, ClassGroup
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme
from portal.models.groups import Group
from portal.services.access import managed_programmes, may_keep_class
from portal.services.diary.clashes import exams_in_the_way
from portal.services.schedules.members import name_lecturers, rooms_of
from portal.services.semesters.cells import WEEKS, C, Directory, items_of, read_number, word_of
from portal.services.semesters.classes import codes_taken, start_from_course
from portal.services.semesters.coordinators import home_programme
from portal.services.semesters.sheet import Sheet
from portal.tables.values import BadValueError, identifier, meetings


class ClassCells(Sheet[Class]):
    lessons: list[Class]  # the new ones too, which have no id yet

    def load_names(self) -> None:
        def every(model: type[C]) -> Sequence[C]:
            return db.session.scalars(select(model).order_by(model.name, model.code)).all()

        self.rooms_in_use = rooms_of(self.plan)
        self.home = home_programme(self.user, self.plan)
        programmes = db.session.scalars(
            select(Programme).where(managed_programmes(self.user)).order_by(Programme.code)
        )
        self.courses = Directory(
            every(Course), lambda name: say("“{name}” is not in the catalogue.", name=name)
        )
        self.lecturers = Directory(
            every(Lecturer), lambda name: say("No lecturer is called “{name}”.", name=name)
        )
        self.rooms = Directory(
            self.rooms_in_use, lambda name: say("This semester uses no room called “{name}”.", name=name)
        )
        self.programmes = Directory(
            programmes, lambda name: say("“{name}” is not one of your programmes.", name=name)
        )
        groups = db.session.scalars(
            select(Group).where(Group.semester_id == self.plan.id).order_by(Group.code)
        )
        self.groups = {each.code: each for each in groups}
        self.kinds = sorted({room.kind for room in self.rooms_in_use.values()} - {""})

    @cached_property
    def taken(self) -> set[str]:
        return codes_taken(self.plan)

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
            start_from_course(lesson, course, self.rooms_in_use.values())
        lesson.course = course

    def set_credits(self, lesson: Class, cell: str) -> None:
        credits = read_number("credits", cell)
        _need_length(credits, lesson.meetings)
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
        _need_length(lesson.credits, lengths)
        lesson.meetings = lengths

    def set_lecturers(self, lesson: Class, cell: str) -> None:
        team = self.lecturers.find_all(cell)
        for newcomer in (each for each in team if each not in lesson.lecturers_as("teacher")):
            if newcomer.archived or newcomer.id in self.plan.unused_lecturers:
                raise BadValueError(say("{name} does not teach this semester.", name=newcomer.label))
        name_lecturers(lesson, {"teacher": team})

    def set_groups(self, lesson: Class, cell: str) -> None:
        kept = {each.group: each for each in lesson.groups}
        groups = self.groups_named(cell)
        joining = {student for each in groups if lesson.id and each not in kept for student in each.students}
        if joining and (clashes := exams_in_the_way(self.plan, {lesson: joining})):
            raise BadValueError(clashes[0])
        lesson.groups = [kept.get(group) or ClassGroup(group=group) for group in groups]

    def groups_named(self, cell: str) -> list[Group]:
        """Those that are new are made."""
        codes = [_spelled_as(identifier(item), self.groups) for item in items_of(cell)]
        new = [code for code in codes if code not in self.groups]
        for code in new:
            self._refuse_namesake(code)
        for code in new:
            self.groups[code] = Group(semester=self.plan, code=code)
            db.session.add(self.groups[code])
            self.notes.append(say("The group {name} is new.", name=code))
        return [self.groups[code] for code in dict.fromkeys(codes)]

    def set_room_kind(self, lesson: Class, cell: str) -> None:
        lesson.room_kind = _spelled_as(cell, self.kinds)

    def set_rooms(self, lesson: Class, cell: str) -> None:
        kept = {each.room: each for each in lesson.rooms}
        lesson.rooms = [kept.get(room) or AllowedRoom(room=room) for room in self.rooms.find_all(cell)]

    def set_programme(self, lesson: Class, cell: str) -> None:
        lesson.programme = self.programmes.find(cell) if cell else self.home

    def set_weeks(self, lesson: Class, cell: str) -> None:
        lesson.weeks = cast(Weeks, word_of(cell, WEEKS) or "every")

    def set_after(self, lesson: Class, cell: str) -> None:
        by_code = {each.code: each for each in self.lessons}
        named = [each for each in self.lessons if cell and each.label.casefold() == cell.casefold()]
        earlier = by_code.get(cell) or (named[0] if len(named) == 1 else None)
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
        self._refuse_namesake(identifier(cell))
        for other in self.lessons:
            if other.after == lesson.code:
                other.after = cell
        self.taken.add(cell)  # the old code is free only after this save, since rows are written one by one
        lesson.code = cell

    def _refuse_namesake(self, code: str) -> None:
        """In the exported tables a name must fit one thing only."""
        others = [each.code for each in self.lecturers.records] + [each.code for each in self.rooms.records]
        if code in self.taken or code in self.groups or code in others:
            raise BadValueError(say("“{name}” already names a class, group, lecturer or room.", name=code))


def _need_length(credits: int | None, lengths: list[int]) -> None:
    if not (credits or lengths):
        raise BadValueError(say("A class needs meetings, or credits of at least 1."))


def _spelled_as(text: str, known: Collection[str]) -> str:
    same = (each for each in known if each.casefold() == text.casefold())
    return text if text in known else next(same, text)
