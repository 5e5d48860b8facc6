"""Choosing examiners by hand."""

from collections import Counter
from dataclasses import dataclass, replace

from portal.engine.diary import Diary
from portal.engine.editing.draft import Draft, Hint
from portal.engine.editing.trials import Trials
from portal.engine.index import Span
from portal.engine.problem import Activity, Lecturer, Placement
from portal.engine.rules.panels import is_outside_field


@dataclass(frozen=True)
class Replacement:
    lecturer: Lecturer
    in_field: bool
    seats: int  # this semester, this schedule included
    hint: Hint


def _seats(diary: Diary) -> Counter[str]:
    seats = Counter(who for duty in diary.duties for who in duty.placement.examiners)
    return seats + Counter({lecturer.id: lecturer.served for lecturer in diary.index.problem.lecturers})


def _eligible(diary: Diary, activity: Activity) -> list[Lecturer]:
    index = diary.index
    return [
        lecturer
        for lecturer in index.problem.lecturers
        if lecturer.id not in activity.fixed_staff and index.may_examine(activity, lecturer.id)
    ]


def likely_panel(rest: Diary, activity: Activity, span: Span, sitting: tuple[str, ...]) -> tuple[str, ...]:
    """Those who are free; among them those already sitting, then by field and load, with a chair if any."""
    index, seats, day = rest.index, _seats(rest), rest.index.slots[span.first].day

    def is_taken(lecturer: Lecturer) -> bool:
        duties = rest.agendas("lecturer").get((lecturer.id, day), [])
        return (
            not index.is_free("lecturer", lecturer.id, span)
            or any(duty.span.overlaps(span) for duty in duties)
            or (lecturer.max_per_day is not None and len(duties) >= lecturer.max_per_day)
        )

    ranked = sorted(
        _eligible(rest, activity),
        key=lambda who: (
            is_taken(who),
            who.id not in sitting,
            is_outside_field(activity, who),
            seats[who.id],
        ),
    )
    panel = ranked[: activity.open_seats]
    chairs = [lecturer for lecturer in ranked if lecturer.chair and not is_taken(lecturer)]
    chaired = any(each.chair for each in (*map(index.lecturers.__getitem__, activity.examiners), *panel))
    if panel and chairs and not chaired and panel[-1].id not in sitting:
        panel[-1] = chairs[0]
    return activity.examiners + tuple(lecturer.id for lecturer in panel)


def replacements(draft: Draft, current: Placement, leaving: str) -> list[Replacement]:
    """Everyone who may take this examiner's seat: the free ones first, and among them the cheapest.

    To replace an examiner who is fixed by hand, pass a draft whose problem leaves that seat open.
    """
    trials, seats = Trials(draft, current.id, current), _seats(draft.diary)
    standing = trials.hint(current).faults
    found = []
    for lecturer in _eligible(draft.diary, trials.activity):
        if lecturer.id not in current.examiners:
            panel = tuple(lecturer.id if who == leaving else who for who in current.examiners)
            hint = trials.hint(replace(current, examiners=panel))
            # What is wrong with the time or the room is no fault of this lecturer's.
            hint = replace(hint, faults=tuple(fault for fault in hint.faults if fault not in standing))
            found.append(
                Replacement(
                    lecturer, not is_outside_field(trials.activity, lecturer), seats[lecturer.id], hint
                )
            )
    return sorted(
        found, key=lambda each: (bool(each.hint.faults), each.hint.cost_change, not each.in_field, each.seats)
    )
