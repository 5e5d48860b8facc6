"""Where a thesis stands among the faculty's stages.

Passes and a graduation are stored. A thesis also keeps the order of the stages that it has reached, so a
change to the faculty's stages alters only what lies ahead of it.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from sqlalchemy import ColumnElement, select

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.registrations import ENDED, Registration
from portal.models.results import Result
from portal.models.stages import Stage
from portal.models.theses import EarlierPass, Thesis
from portal.services.common.faculty import is_current_thesis, list_active_stages


@dataclass
class Progress:
    """The stages that one thesis has passed, its results, and its registration under way."""

    active: Sequence[Stage]  # the faculty's
    cleared: dict[int, date] = field(default_factory=dict)  # by stage id: the day it was done
    passed: dict[int, date] = field(default_factory=dict)  # by stage id: the day of the exam
    results: list[tuple[int, Result]] = field(default_factory=list)  # with their stage's id, oldest first
    registration: Registration | None = None  # the one under way
    kept: Sequence[int] = ()  # `Thesis.reached_stages`
    graduated: bool = False

    @property
    def order(self) -> list[int]:
        """The ids of its stages: those that it has kept, even if archived, and then the faculty's others."""
        return list(dict.fromkeys([*self.kept, *(stage.id for stage in self.active)]))

    @property
    def stages(self) -> list[Stage]:
        """The faculty's stages in this thesis's order."""
        order = self.order
        return sorted(self.active, key=lambda stage: order.index(stage.id))

    @property
    def ahead(self) -> list[Stage]:
        """The stages after the furthest one cleared. Any other was passed, or is not asked of it."""
        behind = self._up_to(self.cleared)
        return [] if self.graduated else [stage for stage in self.stages if stage.id not in behind]

    @property
    def reached(self) -> list[int]:
        """The start of `order`, up to the furthest stage that it has passed or is registered for."""
        passed = (stage_id for stage_id, result in self.results if result.outcome != "failed")
        registered = [self.registration.stage_id] if self.registration else []
        return self._up_to({*self.cleared, *passed, *registered})

    @property
    def stage(self) -> Stage | None:
        """The stage that it is registered for or revising, or else the next. None if no stage is ahead."""
        if self.registration:
            return self.registration.stage
        ahead = self.ahead
        revised = {stage_id for stage_id, result in self.results if result.revision_due}
        return next((stage for stage in ahead if stage.id in revised), ahead[0] if ahead else None)

    @property
    def has_no_stage_left(self) -> bool:
        """Whether it is unfinished although nothing is ahead, since the stages that were have gone."""
        return bool(self.cleared) and not self.graduated and self.stage is None

    def _up_to(self, stage_ids: Container[int]) -> list[int]:
        order = self.order
        return order[: max((number for number, each in enumerate(order, 1) if each in stage_ids), default=0)]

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


def read_progress_by_thesis(
    theses: Iterable[Thesis], stages: Sequence[Stage] | None = None
) -> dict[int, Progress]:
    """Reads the progress of theses by their id, in four queries however many there are."""
    stages = list_active_stages() if stages is None else stages
    found = {
        each.id: Progress(stages, kept=each.reached_stages, graduated=each.final_stage_id is not None)
        for each in theses
    }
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


def has_graduated() -> ColumnElement[bool]:
    """Whether a thesis is finished: `Progress.graduated` as an SQL condition."""
    return Thesis.final_stage_id.is_not(None)


def group_by_stage(stages: Sequence[Stage]) -> dict[int, list[int]]:
    """Groups the ids of the theses under way by the id of their stage. `stages` are the active ones."""
    theses = db.session.scalars(select(Thesis).where(is_current_thesis(), ~has_graduated()))
    groups: dict[int, list[int]] = {stage.id: [] for stage in stages}
    for thesis_id, progress in read_progress_by_thesis(theses, stages).items():
        if stage := progress.stage:
            groups.setdefault(stage.id, []).append(thesis_id)
    return groups


def is_at_stage(stage_id: int, stages: Sequence[Stage]) -> ColumnElement[bool]:
    """Whether a thesis under way stands at this stage, as an SQL condition."""
    return Thesis.id.in_(group_by_stage(stages).get(stage_id, []))


def settle_graduation(thesis: Thesis) -> bool:
    """Brings a graduation in step with passes that have just changed. Returns whether it is new.

    One stands for as long as the pass that it rests on does.
    """
    progress, was = read_thesis_progress(thesis), thesis.final_stage_id
    if was not in progress.cleared:
        progress.graduated = False
        passed = [each for each in progress.order if each in progress.cleared]
        thesis.final_stage_id = passed[-1] if passed and progress.stage is None else None
    return was is None and thesis.final_stage_id is not None


def has_no_stage_left() -> ColumnElement[bool]:
    """Whether a thesis waits to be recorded as finished, as an SQL condition."""
    theses = db.session.scalars(select(Thesis).where(is_current_thesis(), ~has_graduated()))
    progress = read_progress_by_thesis(theses)
    return Thesis.id.in_([key for key, each in progress.items() if each.has_no_stage_left])
