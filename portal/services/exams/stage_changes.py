"""What a change to the faculty's stages means for the theses: it alters only what lies ahead of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sqlalchemy import select

from portal import page_paths
from portal.messages import Series, say, series
from portal.models.database import db
from portal.models.stages import Stage
from portal.models.theses import Thesis
from portal.services.bookings.consequences import name_some, note_consequence
from portal.services.common.faculty import list_active_stages
from portal.services.common.notices import notify
from portal.services.exams.progress import Progress, read_progress_by_thesis

_Way = tuple[str, ...]  # the names of the stages ahead of a thesis


@contextmanager
def keeping_progress() -> Iterator[None]:
    """Wraps a change to the stages, in the caller's transaction. Each thesis keeps what it has reached.

    What changes for those under way is noted as a consequence, and their students are told.
    """
    old = list_active_stages()
    names = {stage: stage.label for stage in old}
    sizes = {stage: (stage.seats, stage.minutes) for stage in old}
    theses = db.session.scalars(select(Thesis).order_by(Thesis.id)).all()
    before = read_progress_by_thesis(theses, old)
    was = {key: (each.reached, each.ahead) for key, each in before.items()}
    yield
    db.session.flush()
    new = list_active_stages()
    for stage in new:
        if sizes.get(stage, size := (stage.seats, stage.minutes)) != size:
            _note_registered(stage, list(before.values()))
    if list(new) == list(old):
        return
    names |= {stage: stage.label for stage in new}
    changed: dict[tuple[_Way, _Way], list[Thesis]] = defaultdict(list)
    for thesis in theses:
        progress, (reached, ahead) = before[thesis.id], was[thesis.id]
        for stage in new:
            if stage not in old:
                reached = _fit_in(stage, new, reached, passed=stage.id in progress.cleared)
        progress.active = new
        progress.kept = thesis.reached_stages = reached
        if progress.ahead != ahead and not (thesis.archived or thesis.student.archived):
            ways = tuple(names[each] for each in ahead), tuple(names[each] for each in progress.ahead)
            changed[ways].append(thesis)
    for (earlier, later), concerned in changed.items():
        _announce(concerned, earlier, later)


def _fit_in(stage: Stage, stages: Sequence[Stage], reached: list[int], *, passed: bool) -> list[int]:
    """Puts an added or restored stage among those reached, if the thesis is past its place."""
    if passed:
        return reached if stage.id in reached else [stage.id, *reached]
    reached = [each for each in reached if each != stage.id]
    ids, place = [each.id for each in stages], stages.index(stage)
    following = next((each for each in reached if each in ids[place:]), None)
    if following is not None and set(ids[:place]) <= set(reached):
        reached.insert(reached.index(following), stage.id)
    return reached


def _note_registered(stage: Stage, everyone: list[Progress]) -> None:
    under_way = (each.registration for each in everyone)
    if students := [each.thesis.student.label for each in under_way if each and each.stage is stage]:
        note_consequence(
            say(
                "Registered for {stage}: {students}. Their exams take the new number of examiners and "
                "length when you next generate, unless they have been held.",
                stage=stage.label,
                students=name_some(students),
            )
        )


def _announce(theses: list[Thesis], earlier: _Way, later: _Way) -> None:
    note_consequence(
        say(
            "Theses under way: {count} ({students}). Ahead of them now: {earlier}. Afterwards: {later}.",
            count=len(theses),
            students=name_some(each.student.label for each in theses),
            earlier=_name_way(earlier),
            later=_name_way(later),
        )
    )
    if not later:
        note_consequence(say("They count as finished only once you record that, under Theses."))
    news = say("The faculty's stages have changed. Ahead of you: {stages}.", stages=_name_way(later))
    for thesis in theses:
        notify(thesis.student, news, page_paths.OWN_THESIS)


def _name_way(names: _Way) -> Series:
    return series(names or [say("no stage")])
