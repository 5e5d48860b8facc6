"""A semester that was started in the portal, and what goes into it. They need the `app` fixture."""

import re
from datetime import date
from uuid import uuid4

from sqlalchemy import select

from portal.models.activities import ActivityLecturer, AllowedRoom, Class, ClassGroup
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room
from portal.models.groups import Group
from portal.services.imports.run import RecordsByCode
from portal.services.teaching.semesters import start_semester
from portal.services.teaching.week import TeachingWeek

FIRST_DAY, LAST_DAY = date(2091, 1, 1), date(2091, 4, 20)


def started_semester(office, name="Started", programme=None, first_day=FIRST_DAY, last_day=LAST_DAY, **week):
    """No classes yet. Monday to Friday with ten periods from 07:30, unless `days` or `periods` are given."""
    return start_semester(office, name, TeachingWeek(first_day, last_day, **week), programme)


def add_class(plan, code, lecturers=(), groups=(), credits=1, **columns):
    """`columns` are those of `ClassRow`. People, groups, rooms and courses are made where they are new."""
    known = {each.code: each for each in db.session.scalars(select(Group).where(Group.semester == plan))}
    with db.session.no_autoflush:
        known |= {each: Group(semester=plan, code=each) for each in groups if each not in known}
        for name, model in (("course", Course), ("programme", Programme)):
            columns[name] = _records(model, [columns[name]])[0] if columns.get(name) else None
        lesson = Class(
            plan=plan,
            code=code,
            credits=credits,
            level=columns.pop("semester", ""),
            meetings=list(columns.pop("meetings", ())),
            lecturers=[ActivityLecturer(lecturer=x, part="teacher") for x in _records(Lecturer, lecturers)],
            groups=[ClassGroup(group=known[each]) for each in groups],
            rooms=[AllowedRoom(room=each) for each in _records(Room, columns.pop("rooms", ()))],
            **columns,
        )
        db.session.add(lesson)
    db.session.commit()
    return lesson


def _records(model, codes):
    known = RecordsByCode(model)
    return [known.get(code) or known.add(code) for code in codes]


def add_records(model, *codes, **columns):
    records = [model(code=code, **columns) for code in codes]
    db.session.add_all(records)
    db.session.commit()
    return records


class SheetPage:
    """Talks to a sheet as its script does. `rows` are the cells by id, as this page last got them."""

    def __init__(self, client, url):
        self.client, self.url = client, url
        self.token = re.search(r'data-token="([^"]+)"', client.get(url).text)[1]
        self.send([])

    def post(self, body):
        return self.client.post(self.url, json=body, headers={"X-CSRFToken": self.token})

    def send(self, edits):
        answer = self.post(edits).json
        self.rows, self.loads = {row["id"]: row["cells"] for row in answer["rows"]}, dict(answer["loads"])
        return [answer["outcomes"][edit["key"]] for edit in edits]

    def paste(self, *rows):
        return self.send([{"key": uuid4().hex, "id": None, "typed": row, "seen": {}} for row in rows])

    def add(self, **typed):
        (outcome,) = self.paste(typed)
        assert outcome["errors"] == {}
        return outcome["id"]

    def change(self, row_id, delete=False, **typed):
        """Returns the errors by column."""
        edit = {"key": "k", "id": row_id, "typed": typed, "seen": self.rows[row_id], "delete": delete}
        return self.send([edit])[0]["errors"]
