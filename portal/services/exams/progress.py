"""Where a thesis stands among the faculty's stages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import ColumnElement, false, or_, select

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.registrations import ENDED, Registration
from portal.models.results import Result
from portal.models.stages import Stage
from portal.models.theses import EarlierPass, Thesis
from portal.services.common.faculty import list_active_stages


@dataclass
class Progress:
    """The stages that one thesis has passed, its results, and its registration under way."""

    stages: Sequence[Stage]
    cleared: dict[int, date] = field(default_factory=dict)  # by stage id: the day it was done
    passed: dict[int, date] = field(default_factory=dict)  # by stage id: the day of the exam
    results: list[tuple[int, Result]] = field(default_factory=list)  # with their stage's id, oldest first
    registration: Registration | None = None  # the one under way

    @property
    def done(self) -> Sequence[Stage]:
        """The stages up to the furthest one cleared, so that a stage added later sends nobody back."""
        reached = [number for number, stage in enumerate(self.stages, 1) if stage.id in self.cleared]
        return self.stages[: max(reached, default=0)]

    @property
    def stage(self) -> Stage | None:
        """The first stage that is not done. None after the last, or if the faculty has no stages."""
        return next(iter(self.stages[len(self.done) :]), None)

    @property
    def graduated(self) -> bool:
        return bool(self.stages) and self.stage is None

    @property
    def title_is_settled(self) -> bool:
        """Whether the title is fixed: examiners are chosen by it, or the last exam was passed under it."""
        return self.graduated or (self.registration is not None and self.registration.state == "verified")

    @property
    def last_result(self) -> Result | None:
        """The current stage's latest result: a failure, or a pass whose revision is not signed off."""
        current = self.stage and self.stage.id
        return next((result for stage_id, result in reversed(self.results) if stage_id == current), None)

    @property
    def revising(self) -> Result | None:
        result = self.last_result
        return result if result and result.outcome != "failed" else None

    @property
    def last_passed_on(self) -> date | None:
        """The day of the exam of the latest stage that is done."""
        return max((self.passed[stage_id] for stage_id in self.cleared), default=None)


def read_thesis_progress(thesis: Thesis) -> Progress:
    return read_progress_by_thesis([thesis])[thesis.id]


def read_progress_by_thesis(theses: Iterable[Thesis]) -> dict[int, Progress]:
    """Reads the progress of theses by their id, in four queries however many there are."""
    stages = list_active_stages()
    found = {thesis.id: Progress(stages) for thesis in theses}
    for earlier in db.session.scalars(select(EarlierPass).where(EarlierPass.thesis_id.in_(found))):
        progress = found[earlier.thesis_id]
        progress.cleared[earlier.stage_id] = progress.passed[earlier.stage_id] = earlier.passed_on
    results = (
        select(Result, Defense.thesis_id, Defense.stage_id)
        .join(Result.defense)
        .where(Defense.thesis_id.in_(found), Defense.stage_id.is_not(None))
        .order_by(Result.held_on, Result.id)
    )
    for result, thesis_id, stage_id in db.session.execute(results):
        assert thesis_id is not None and stage_id is not None
        progress = found[thesis_id]
        progress.results.append((stage_id, result))
        if result.cleared_on:
            progress.cleared[stage_id], progress.passed[stage_id] = result.cleared_on, result.held_on
    under_way = select(Registration).where(
        Registration.thesis_id.in_(found), Registration.state.not_in(ENDED)
    )
    for registration in db.session.scalars(under_way):
        found[registration.thesis_id].registration = registration
    return found


def _has_cleared(stages: Iterable[Stage]) -> ColumnElement[bool]:
    """Whether a thesis has cleared any of these stages, as an SQL condition."""
    ids = [stage.id for stage in stages]
    examined = (
        select(Defense.thesis_id)
        .join(Result, Result.defense_id == Defense.id)
        .where(Defense.thesis_id.is_not(None), Defense.stage_id.in_(ids), Result.cleared_on.is_not(None))
    )
    return or_(Thesis.id.in_(examined), Thesis.earlier_passes.any(EarlierPass.stage_id.in_(ids)))


def has_graduated() -> ColumnElement[bool]:
    """Whether a thesis has cleared the last stage: `Progress.graduated` as an SQL condition."""
    return _has_cleared(list_active_stages()[-1:])


def is_at_stage(stage_id: int, stages: Sequence[Stage]) -> ColumnElement[bool]:
    """Whether a thesis's `Progress.stage` is this one, as an SQL condition. `stages` are the active ones."""
    for index, stage in enumerate(stages):
        if stage.id == stage_id:
            not_beyond = ~_has_cleared(stages[index:])
            return not_beyond & _has_cleared([stages[index - 1]]) if index else not_beyond
    return false()
