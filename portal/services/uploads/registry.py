"""The faculty's records by code, and the programmes, courses and stages that files name in other words."""

from typing import Any, Generic, TypeVar

from sqlalchemy import select

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.base import Coded
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room, Student
from portal.models.stages import Stage
from portal.services.access import is_office
from portal.services.errors import RefusedError
from portal.services.records.defaults import OTHER_NAMES
from portal.services.semesters.cells import plain
from portal.services.uploads.changes import Changes
from portal.services.uploads.remarks import CHOOSE_YOURS
from portal.tables.faults import Findings

R = TypeVar("R", bound=Coded)


class ByCode(dict[str, R], Generic[R]):
    def __init__(self, model: type[R]) -> None:
        super().__init__((record.code, record) for record in db.session.scalars(select(model)))
        self.model: Any = model

    def add(self, code: str, **columns: object) -> R:
        self[code] = self.model(code=code, **columns)
        db.session.add(self[code])
        return self[code]

    def named(self, text: str) -> R | None:
        """By its code, or else by its code or name in any case and spacing."""
        if text in self:
            return self[text]
        wanted = plain(text)
        found = [each for each in self.values() if wanted in (plain(each.code), plain(each.name or ""))]
        return min(found, key=lambda each: bool(each.archived), default=None)


class Registry:
    """With `exact`, programmes and courses are known by their codes only, as on the command line."""

    def __init__(self, user: User, changes: Changes, findings: Findings, *, exact: bool) -> None:
        self.user, self.changes, self.findings, self.exact = user, changes, findings, exact
        self.lecturers, self.students, self.rooms = ByCode(Lecturer), ByCode(Student), ByCode(Room)
        self.programmes, self.courses, self.stages = ByCode(Programme), ByCode(Course), ByCode(Stage)
        self.course_names: dict[str, str] = {}  # by code, where the files give both

    def known_programme(self, name: str) -> Programme | None:
        return self.programmes.get(name) if self.exact else self.programmes.named(name)

    def programme(self, name: str) -> Programme:
        if known := self.known_programme(name):
            return known
        if not is_office(self.user):
            raise RefusedError(CHOOSE_YOURS)
        self.changes.entry("programmes", name, name, is_new=True)
        programme = self.programmes.add(name, name=name)
        db.session.flush()
        return programme

    def known_course(self, name: str) -> Course | None:
        by_code = self.exact or name in self.course_names
        return self.courses.get(name) if by_code else self.courses.named(name)

    def course(self, code: str, **columns: object) -> Course:
        if known := self.known_course(code):
            return known
        name = self.course_names.get(code, code)
        self.changes.entry("courses", code, name, is_new=True).differs("code", name, code)
        return self.courses.add(code, name=name, **columns)

    def known_stage(self, label: str) -> Stage | None:
        stages = sorted(self.stages.values(), key=lambda stage: stage.archived)
        known_as = (stage for stage in stages if plain(label) in OTHER_NAMES.get(stage.code, ()))
        return self.stages.named(label) or next(known_as, None)

    def stage(self, label: str) -> Stage:
        """A label that is none of the faculty's stages is archived, out of the order that students follow."""
        if known := self.known_stage(label):
            return known
        self.findings.notes.append(
            say("“{stage}” is not one of the faculty's stages, so it is only a label here.", stage=label)
        )
        return self.stages.add(label, name=label, archived=True)
