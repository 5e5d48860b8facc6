"""The papers of a plan or of one exam, each beside the latest letter that was issued for it."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import undefer

from portal.documents.pdf.printed_facts import read_printed_facts
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.letters import Letter, PaperKind
from portal.models.plans import Plan
from portal.services.common.access import may_issue, may_see_marks
from portal.services.common.errors import found, require
from portal.services.common.faculty import current_faculty, is_finished, today
from portal.services.exams.marks import ExamMarking
from portal.services.outputs.papers.contents import (
    build_exam_papers,
    build_fees_paper,
    build_schedule_paper,
    list_printable_exams,
)
from portal.services.outputs.papers.stationery import (
    OF_AN_EXAM,
    PAPER_KINDS,
    PaperContents,
    Stationery,
    read_stationery,
)
from portal.services.plans.kinds import kind_of
from portal.services.plans.versions import find_published

# `behind`: still valid, but there are marks to fill in, or somebody's name is now spelled otherwise.
PaperState = Literal["unissued", "outdated", "behind", "current"]
LETTERS_A_FILE = 500  # so that a download does not outlast a proxy's patience


@dataclass(frozen=True)
class FolderItem:
    """One paper as it would read today, with its latest letter."""

    contents: PaperContents
    exam: ExamMarking | None
    letter: Letter | None
    stationery: Stationery
    is_past: bool  # then a room's new name, say, does not change where it was held

    @cached_property
    def state(self) -> PaperState:
        """Compares what the letter prints with what a new one would."""
        if (letter := self.letter) is None:
            return "unissued"
        if not self.contents.bears_out(letter):
            return "outdated"
        if letter.details == self.contents.details:
            return "current"
        printed = letter.content["sheets"]
        fresh = self.stationery.paper(self.contents, letter.number, letter.issued_on).sheets
        if not self.is_past and read_printed_facts(printed) != read_printed_facts(fresh):
            return "outdated"
        return "current" if printed == json.loads(json.dumps(fresh)) else "behind"

    @property
    def valid_letter(self) -> Letter | None:
        return self.letter if self.state in ("current", "behind") else None

    @property
    def is_filed(self) -> bool:
        """Whether it is a closed exam's letter, which may be signed, and so is replaced only on purpose."""
        return bool(self.letter and self.exam and self.exam.result)

    @property
    def is_old_style(self) -> bool:
        """Whether its letter was issued under an earlier letterhead, signer or wording."""
        return self.letter is not None and self.letter.style != self.stationery.style_of(self.contents)


@dataclass(frozen=True)
class PaperFolder:
    plan: Plan
    defense: Defense | None  # none: the whole plan's
    items: list[FolderItem]
    stationery: Stationery

    def of_kind(self, kind: str | None) -> list[FolderItem]:
        """Lists the items of one kind, or of every kind if none is given."""
        return [each for each in self.items if kind in (None, each.contents.kind)]

    @property
    def lacks_signer(self) -> bool:
        return any(self.stationery.signer_of(each.contents) is None for each in self.items)

    def list_due(self, kind: str | None, *, filed: bool = False) -> list[FolderItem]:
        """Lists what is missing or would now read otherwise: either the filed letters, or all the rest."""
        return [each for each in self.of_kind(kind) if each.state != "current" and each.is_filed == filed]

    def list_old_style(self, kind: str | None = None) -> list[FolderItem]:
        """Lists the letters on earlier stationery. Filed ones count only in their own exam's folder."""
        return [
            each for each in self.of_kind(kind) if each.is_old_style and (self.defense or not each.is_filed)
        ]


def load_paper_folder(user: User, plan_id: int | None = None, defense_id: int | None = None) -> PaperFolder:
    """Loads the papers of a plan, or else of an exam, less those that this user may not handle."""
    defense = None
    if plan_id is None:
        defense = found(db.session.scalar(select(Defense).where(Defense.id == defense_id)))
    plan = defense.plan if defense else found(db.session.get(Plan, plan_id))
    require(may_issue(user, plan, defense))
    items = [each for each in list_folder_items(plan, defense) if _may_handle(user, plan, each)]
    return PaperFolder(plan, defense, items, read_stationery())


def list_folder_items(plan: Plan, defense: Defense | None = None) -> list[FolderItem]:
    """Lists the papers of a plan or of one exam, in the order of printing. The caller checks access."""
    if defense:
        return list_exam_items([defense.id])
    stationery, exams = read_stationery(), list_printable_exams(Defense.plan_id == plan.id)
    own = _list_plan_items(plan, exams, stationery)
    return [*own[:1], *_pair_with_letters(exams, stationery), *own[1:]]


def _may_handle(user: User, plan: Plan, item: FolderItem) -> bool:
    if (exam := item.exam) is None:
        return True
    shows_marks = item.contents.entries is not None
    return may_issue(user, plan, exam.defense) and (
        not shows_marks or may_see_marks(user, exam.placement, exam.sheets)
    )


@dataclass(frozen=True)
class PaperTally:
    """How many of some papers are in each state, and how many files their letters fill."""

    states: Counter[PaperState]
    files: int = 0
    only: Letter | None = None  # the letter, if it is about one paper
    due: int = 0
    replaceable: int = 0  # closed exams' letters that would now read otherwise


@dataclass(frozen=True)
class FolderOverview:
    whole: PaperTally
    kinds: dict[PaperKind, PaperTally]
    exams: list[tuple[ExamMarking, PaperTally]]
    old_style: int


def summarise_folder(folder: PaperFolder) -> FolderOverview:
    exams: dict[Defense, ExamMarking] = {}
    states: dict[Defense, Counter[PaperState]] = defaultdict(Counter)
    for item in folder.items:
        if item.exam:
            exams[item.exam.defense] = item.exam
            states[item.exam.defense][item.state] += 1
    return FolderOverview(
        _tally_papers(folder, None),
        {kind: _tally_papers(folder, kind) for kind in PAPER_KINDS if folder.of_kind(kind)},
        [(exam, PaperTally(states[defense])) for defense, exam in exams.items()],
        len(folder.list_old_style()),
    )


def _tally_papers(folder: PaperFolder, kind: PaperKind | None) -> PaperTally:
    items = folder.of_kind(kind)
    return PaperTally(
        Counter(each.state for each in items),
        len(batch_letters(folder, kind)),
        items[0].letter if len(items) == 1 else None,
        len(folder.list_due(kind)),
        len(folder.list_due(kind, filed=True)),
    )


def batch_letters(folder: PaperFolder, kind: str | None) -> list[list[Letter]]:
    """Splits the valid letters into batches, one for each PDF file."""
    letters = [each.valid_letter for each in folder.of_kind(kind) if each.valid_letter]
    return [letters[at : at + LETTERS_A_FILE] for at in range(0, len(letters), LETTERS_A_FILE)]


def list_exam_items(defense_ids: Collection[int]) -> list[FolderItem]:
    """Lists the papers of these exams, of any rounds. The caller checks access."""
    return _pair_with_letters(list_printable_exams(Defense.id.in_(defense_ids)), read_stationery())


def read_letter_states(letters: Collection[Letter]) -> dict[Letter, PaperState]:
    """Reads the states of these letters. One that is superseded, or whose exam is cancelled, has none."""
    latest = [each for each in letters if each.superseded_at is None]
    if not latest:
        return {}
    exam_ids, stationery = {each.defense_id for each in latest if each.defense_id}, read_stationery()
    items = _pair_with_letters(list_printable_exams(Defense.id.in_(exam_ids)), stationery)
    for plan in {each.plan for each in latest if each.defense_id is None}:
        items += _list_plan_items(plan, list_printable_exams(Defense.plan_id == plan.id), stationery)
    wanted = set(latest)
    return {each.letter: each.state for each in items if each.letter and each.letter in wanted}


def _list_plan_items(plan: Plan, exams: list[ExamMarking], stationery: Stationery) -> list[FolderItem]:
    """Lists a plan's own papers: its schedule, and a round's duties for fees."""
    letters = _read_latest_letters((Letter.plan_id == plan.id) & Letter.defense_id.is_(None))
    placements = [each.placement for each in exams]
    if kind_of(plan).repeats_weekly and not plan.archived and (version := find_published(plan)):
        placements = version.placements
    papers = [build_schedule_paper(plan, placements)] if placements else []
    papers += [build_fees_paper(plan, exams)] if exams else []
    is_past = is_finished(plan)
    return [FolderItem(each, None, letters.get((None, each.kind)), stationery, is_past) for each in papers]


def _pair_with_letters(exams: list[ExamMarking], stationery: Stationery) -> list[FolderItem]:
    letters = _read_latest_letters(Letter.defense_id.in_([each.defense.id for each in exams]))
    faculty, day, items = current_faculty(), today(), []
    for exam in exams:
        contents, is_past = build_exam_papers(exam, faculty), exam.result is not None or exam.day < day
        for kind in OF_AN_EXAM:
            items.append(
                FolderItem(contents[kind], exam, letters.get((exam.defense.id, kind)), stationery, is_past)
            )
    return items


def _read_latest_letters(which: ColumnElement[bool]) -> dict[tuple[int | None, PaperKind], Letter]:
    query = select(Letter).where(which, Letter.superseded_at.is_(None)).options(undefer(Letter.content))
    return {(each.defense_id, each.kind): each for each in db.session.scalars(query)}
