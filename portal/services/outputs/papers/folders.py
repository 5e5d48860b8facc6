"""The papers of a plan or of one exam, each beside the latest letter that was issued for it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from sqlalchemy import select

from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.letters import Letter, PaperKind
from portal.models.plans import Plan
from portal.services.common.access import may_issue, may_see_marks
from portal.services.common.errors import found, require
from portal.services.common.faculty import current_faculty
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

# `behind`: still valid, but there are marks to fill in, or a name is now spelled otherwise.
PaperState = Literal["unissued", "outdated", "behind", "current"]
LETTERS_A_FILE = 500  # so that a download does not outlast a proxy's patience


@dataclass(frozen=True)
class FolderItem:
    """One paper as it would read today, with its latest letter."""

    contents: PaperContents
    exam: ExamMarking | None
    letter: Letter | None

    @cached_property
    def state(self) -> PaperState:
        if self.letter is None:
            return "unissued"
        if not self.contents.bears_out(self.letter):
            return "outdated"
        return "current" if self.letter.details == self.contents.details else "behind"

    @property
    def valid_letter(self) -> Letter | None:
        return self.letter if self.state in ("current", "behind") else None


@dataclass(frozen=True)
class PaperFolder:
    plan: Plan
    defense: Defense | None  # none: the whole plan's
    items: list[FolderItem]
    stationery: Stationery

    def of_kind(self, kind: str | None) -> list[FolderItem]:
        """Lists the items of one kind, or of every kind if none is given."""
        return [each for each in self.items if kind in (None, each.contents.kind)]

    def is_old_style(self, item: FolderItem) -> bool:
        """Whether the item's letter was issued under an earlier letterhead, signer or wording."""
        return item.letter is not None and item.letter.style != self.stationery.style_of(item.contents)

    @property
    def lacks_signer(self) -> bool:
        return any(self.stationery.signer_of(each.contents) is None for each in self.items)


def load_paper_folder(user: User, plan_id: int | None = None, defense_id: int | None = None) -> PaperFolder:
    """Loads the papers of a plan, or else of an exam, less those that this user may not handle."""
    defense = None
    if plan_id is None:
        defense = found(db.session.scalar(select(Defense).where(Defense.id == defense_id)))
    plan = defense.plan if defense else found(db.session.get(Plan, plan_id))
    require(may_issue(user, plan, defense))
    items = [each for each in list_folder_items(plan, defense) if _may_handle(user, plan, each)]
    return PaperFolder(plan, defense, items, read_stationery())


def list_folder_items(plan: Plan, defense: Defense | None = None) -> Iterator[FolderItem]:
    """Yields the papers of a plan or of one exam, in the order of printing. The caller checks access."""
    query = select(Letter).filter_by(plan_id=plan.id, superseded_at=None)
    query = query.filter_by(defense_id=defense.id) if defense else query
    letters = {(each.defense_id, each.kind): each for each in db.session.scalars(query)}
    exams, faculty = list_printable_exams(plan, defense.id if defense else None), current_faculty()
    placements = [each.placement for each in exams]
    if kind_of(plan).repeats_weekly and not plan.archived and (version := find_published(plan)):
        placements = version.placements
    if placements and not defense:
        yield FolderItem(build_schedule_paper(plan, placements), None, letters.get((None, "schedule")))
    for exam in exams:
        contents = build_exam_papers(exam, faculty)
        yield from (
            FolderItem(contents[kind], exam, letters.get((exam.defense.id, kind))) for kind in OF_AN_EXAM
        )
    if exams and not defense:
        yield FolderItem(build_fees_paper(plan, exams), None, letters.get((None, "fees")))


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

    @property
    def due(self) -> int:
        return self.states.total() - self.states["current"]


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
        sum(map(folder.is_old_style, folder.items)),
    )


def _tally_papers(folder: PaperFolder, kind: PaperKind | None) -> PaperTally:
    items = folder.of_kind(kind)
    only = items[0].letter if len(items) == 1 else None
    return PaperTally(Counter(each.state for each in items), len(batch_letters(folder, kind)), only)


def batch_letters(folder: PaperFolder, kind: str | None) -> list[list[Letter]]:
    """Splits the valid letters into batches, one for each PDF file."""
    letters = [each.valid_letter for each in folder.of_kind(kind) if each.valid_letter]
    return [letters[at : at + LETTERS_A_FILE] for at in range(0, len(letters), LETTERS_A_FILE)]
