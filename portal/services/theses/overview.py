"""Everything that the page of a thesis shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import selectinload

from portal.models.activities import Defense
from portal.models.database import db
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.results import Result
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.models.versions import Placement
from portal.services.faculty import today
from portal.services.theses.documents import Folder, folders_for
from portal.services.theses.logs import logs_of
from portal.services.theses.progress import Progress, progress_of
from portal.services.theses.published_exams import placement_of, uploaded_placement
from portal.services.theses.requirements import Requirement, open_rounds, requirements_of

Step = Literal[
    "title_returned", "needs_supervisors", "preparing", "with_supervisors", "with_office", "returned",
    "verified", "carried", "scheduled", "revising", "graduated",
]  # fmt: skip


@dataclass(frozen=True)
class Readiness:
    """For the stage to register for next."""

    requirements: list[Requirement]
    folders: list[Folder]
    rounds: Sequence[Round]

    @property
    def may_register(self) -> bool:
        return bool(self.rounds) and all(each.met for each in self.requirements)


@dataclass(frozen=True)
class Overview:
    thesis: Thesis
    progress: Progress
    step: Step
    placement: Placement | None
    readiness: Readiness | None
    logs: Sequence[SupervisionLog]
    attempts: Sequence[Registration]  # those that have ended, the latest first

    @property
    def latest_exam(self) -> Defense | None:
        """Its outcome is news until the student registers again."""
        results = self.progress.results
        return results[-1][1].defense if results and not self.progress.registration else None

    @property
    def uploaded_results(self) -> list[Result]:
        """Of exams that had no registration."""
        registered = {each.defense_id for each in self.attempts}
        return [each for _, each in self.progress.results[::-1] if each.defense_id not in registered]

    def result_of(self, attempt: Registration) -> Result | None:
        return next(
            (each for _, each in self.progress.results if each.defense_id == attempt.defense_id), None
        )


def step_of(thesis: Thesis, progress: Progress, *, placed: bool) -> Step:
    registration = progress.registration
    if placed:
        return "scheduled"
    if registration and registration.state not in ("examined", "withdrawn"):
        waits = registration.times_carried or registration.round_id is None
        return "carried" if registration.state == "verified" and waits else registration.state
    if progress.graduated:
        return "graduated"
    if progress.revising:
        return "revising"
    if not thesis.supervisions:
        return "title_returned" if thesis.note else "needs_supervisors"
    return "preparing"


def readiness_of(thesis: Thesis, progress: Progress) -> Readiness | None:
    if (stage := progress.stage) is None:
        return None
    return Readiness(
        requirements_of(stage, thesis, progress), folders_for(stage, thesis), open_rounds(thesis.student)
    )


def overview_of(thesis: Thesis) -> Overview:
    progress = progress_of(thesis)
    registration = progress.registration
    placement = (
        placement_of(registration) if registration else uploaded_placement(thesis, today().isoformat())
    )
    step = step_of(thesis, progress, placed=placement is not None)
    registrations = db.session.scalars(
        select(Registration)
        .where(Registration.thesis_id == thesis.id)
        .options(selectinload(Registration.round), selectinload(Registration.decided_by))
        .order_by(Registration.id.desc())
    )
    attempts = [each for each in registrations if not each.is_under_way]
    readiness = readiness_of(thesis, progress) if step == "preparing" else None
    return Overview(thesis, progress, step, placement, readiness, logs_of(thesis), attempts)
