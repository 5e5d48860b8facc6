"""What a solve found, and what a check found."""

from collections.abc import Iterable, Iterator, Sequence

from portal.documents.text.days import day_lines
from portal.documents.text.layout import count, in_columns
from portal.engine.problem import Problem
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import Ending, Schedule, Verdict

_ENDINGS: dict[Ending, str] = {
    "proof": "The search was complete",
    "first": "The search ended as soon as it had placed all that can be placed",
    "time_limit": "The search reached its time limit",
    "stalled": "The search ended when it no longer improved",
    "stopped": "The search was stopped",
}

_PLACED = {"timetable": "meeting", "exams": "defense"}


def schedule_report(problem: Problem, schedule: Schedule, fixes: Sequence[str] = ()) -> Iterator[str]:
    verdict = schedule.verdict
    yield from day_lines(problem, schedule.placements)
    yield from _section("Did not fit", [f"{each.id}: {each.reason}" for each in schedule.unplaced])
    yield from _section("What would make more fit", fixes)
    yield from _section("Broken", [str(fault.message) for fault in verdict.faults])
    yield from _cost_table(verdict)
    yield _totals(problem, verdict)
    if schedule.status == "optimal":
        yield f"No better schedule exists: proved in {schedule.seconds:.1f} s."
        return
    yield f"{_ENDINGS[schedule.ending]}, after {schedule.seconds:.1f} s."
    if schedule.fewest_moves:
        yield "It is proved that no schedule that places as many needs fewer moves."
    if schedule.bound is None:
        yield "A better schedule may exist."
    else:
        yield f"A better schedule may exist, but none that places as many costs less than {schedule.bound:,}."


def verdict_report(problem: Problem, verdict: Verdict, misstatements: Sequence[str] = ()) -> Iterator[str]:
    """What matters most comes last, where a terminal leaves it in view."""
    soft = [violation for violation in verdict.violations if not violation.hard]
    names = {activity.id: activity.name for activity in problem.activities}
    yield from _section(
        "Costs", [f"{each.rule} +{each.cost:,}: {each.message}" for each in soft if each.cost]
    )
    yield from _section(
        "Moved", [str(each.message) for each in soft if each.rule == "moves" and not each.cost]
    )
    yield from _cost_table(verdict)
    yield from _section("Notes", [str(note) for note in verdict.notes])
    yield from _section("Not fully placed", [f"{each}  {names[each]}".rstrip() for each in verdict.missing])
    yield from _section("Faults", [f"{fault.rule}: {fault.message}" for fault in verdict.faults])
    yield from _section("Misstated", misstatements)
    faults = len(verdict.faults) + len(misstatements)
    yield f"{_totals(problem, verdict)} {count(faults, 'fault') if faults else 'No faults'}."


def _section(title: str, lines: Sequence[str]) -> Iterable[str]:
    return (f"{title} ({len(lines)})", *(f"  {line}" for line in lines), "") if lines else ()


def _cost_table(verdict: Verdict) -> Iterable[str]:
    rows = [
        (rule, f"{units:,}", f"{weight:,}", f"{units * weight:,}", str(RULES[rule].title))
        for rule, weight in verdict.settings.items()
        if isinstance(weight, int) and weight
        for units in [verdict.units(rule)]
    ]
    headings = ("Rule", "Units", "Weight", "Cost", "Aim")
    return ("Cost by rule", *in_columns(headings, rows, right=(1, 2, 3)), "") if rows else ()


def _totals(problem: Problem, verdict: Verdict) -> str:
    total = count(verdict.total, _PLACED[problem.kind])
    counted = problem.previous and verdict.settings.get("moves") != 0 and problem.rules.get("moves") != "off"
    moves = f", with {count(verdict.units('moves'), 'move')}" if counted else ""
    return f"Placed {verdict.placed:,} of {total} at cost {verdict.cost:,}{moves}."
