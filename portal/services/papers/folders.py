"""The papers of a plan or of one exam, each beside the latest letter that was issued for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.letters import Letter
from portal.models.plans import Plan
from portal.services.access import found, may_issue, may_see_marks, require
from portal.services.faculty import current_faculty
from portal.services.marks.exams import Exam
from portal.services.papers.contents import Contents
from portal.services.papers.exam_contents import exam_contents
from portal.services.papers.exams import exams_of
from portal.services.papers.kinds import OF_AN_EXAM
from portal.services.papers.plan_contents import fees_contents, schedule_contents
from portal.services.papers.stationery import Stationery, current_stationery
from portal.services.schedules.versions import version_of

# `behind`: still valid, but there are marks to fill in, or a name is now spelled otherwise.
State = Literal["unissued", "outdated", "behind", "current"]


@dataclass(frozen=True)
class Item:
    contents: Contents
    exam: Exam | None
    letter: Letter | None

    @cached_property
    def state(self) -> State:
        if self.letter is None:
            return "unissued"
        if not self.contents.bears_out(self.letter):
            return "outdated"
        return "current" if self.letter.details == self.contents.details else "behind"

    @property
    def valid_letter(self) -> Letter | None:
        return self.letter if self.state in ("current", "behind") else None


@dataclass(frozen=True)
class Folder:
    plan: Plan
    defense: Defense | None  # none: the whole plan's
    items: list[Item]
    stationery: Stationery

    def of_kind(self, kind: str | None) -> list[Item]:
        """Of every kind, if none is given."""
        return [each for each in self.items if kind in (None, each.contents.kind)]

    def is_old_style(self, item: Item) -> bool:
        return item.letter is not None and item.letter.style != self.stationery.style_of(item.contents)

    @property
    def lacks_signer(self) -> bool:
        return any(self.stationery.signer_of(each.contents) is None for each in self.items)


def folder_for(user: User, plan_id: int | None = None, defense_id: int | None = None) -> Folder:
    """Of a plan or else of an exam, less what this user may not handle."""
    defense = None
    if plan_id is None:
        defense = found(db.session.scalar(select(Defense).where(Defense.id == defense_id)))
    plan = defense.plan if defense else found(db.session.get(Plan, plan_id))
    require(may_issue(user, plan, defense))
    items = [each for each in items_of(plan, defense) if _may_handle(user, plan, each)]
    return Folder(plan, defense, items, current_stationery())


def items_of(plan: Plan, defense: Defense | None = None) -> Iterator[Item]:
    """In the order in which they are printed. The caller checks access."""
    query = select(Letter).filter_by(plan_id=plan.id, superseded_at=None)
    query = query.filter_by(defense_id=defense.id) if defense else query
    letters = {(each.defense_id, each.kind): each for each in db.session.scalars(query)}
    exams, faculty = exams_of(plan, defense.id if defense else None), current_faculty()
    placements = [each.placement for each in exams]
    if plan.kind == "timetable" and not plan.archived and (version := version_of(plan, "published")):
        placements = version.placements
    if placements and not defense:
        yield Item(schedule_contents(plan, placements), None, letters.get((None, "schedule")))
    for exam in exams:
        contents = exam_contents(exam, faculty)
        yield from (Item(contents[kind], exam, letters.get((exam.defense.id, kind))) for kind in OF_AN_EXAM)
    if exams and not defense:
        yield Item(fees_contents(plan, exams), None, letters.get((None, "fees")))


def _may_handle(user: User, plan: Plan, item: Item) -> bool:
    if (exam := item.exam) is None:
        return True
    shows_marks = item.contents.entries is not None
    return may_issue(user, plan, exam.defense) and (
        not shows_marks or may_see_marks(user, exam.placement, exam.sheets)
    )
