import os
from dataclasses import replace
from pathlib import Path

import pytest

from portal.engine.check import check
from portal.engine.solve import Options, solve
from tests.engine.examples import example
from tests.engine.tiny import week


def children():
    return {path.read_text() for path in Path(f"/proc/{os.getpid()}/task").glob("*/children")} - {""}


@pytest.mark.parametrize(
    ("name", "placed", "cost"),
    [
        ("untirta", 90, 4),
        ("untirta-3-rooms", 72, 0),
        ("ipb", 12, 19),
        ("ranked", 44, 17),
        ("labs", 65, 0),
        ("pattimura-one-day", 7, 14),
        ("pattimura-two-days", 10, 23),
        ("pattimura-open-seats", 10, 73),
    ],
)
def test_the_examples_reach_their_known_optima(name, placed, cost):
    schedule = solve(example(name), Options(time_limit=120))
    assert (schedule.status, schedule.verdict.placed, schedule.cost, schedule.bound) == (
        "optimal",
        placed,
        cost,
        cost,
    )


def test_a_time_limit_returns_a_valid_schedule_that_is_not_called_optimal():
    problem = example("month")
    schedule = solve(problem, Options(time_limit=0.001))
    assert (schedule.status, schedule.ending) == ("feasible", "time_limit")
    assert check(problem, schedule.placements).faults == ()


def test_progress_only_improves_and_stop_keeps_the_best_so_far():
    problem, reports = example("month"), []
    before = children()
    schedule = solve(problem, on_progress=reports.append, should_stop=lambda: len(reports) > 5)
    searching = [report for report in reports if report.phase != "preparing"]
    standings = [(-report.placed, report.cost) for report in searching] + [(-60, schedule.cost)]
    assert standings == sorted(standings, reverse=True)
    assert [check(problem, report.placements).cost for report in searching] == [
        report.cost for report in searching
    ]
    assert (schedule.ending, schedule.unplaced, children()) == ("stopped", (), before)


def test_first_stops_once_all_is_placed_and_its_seed_decides_the_schedule():
    one, again, other = (solve(example("month"), Options(first=True, seed=seed)) for seed in (1, 1, 2))
    assert (one.ending, one.verdict.placed) == ("first", 60)
    assert one.placements == again.placements != other.placements


def test_a_proof_gives_the_same_schedule_for_the_same_seed():
    """Here the opening round misses the optimum, so both the ILP and the later rounds look for it."""
    one, again = (solve(example("untirta")) for _ in range(2))
    assert (one.ending, one.placements) == ("proof", again.placements)


def test_the_recommended_preset_seats_experts_and_spreads_the_load():
    problem = replace(example("month"), preset="recommended", rules={})
    first, polished = solve(problem, Options(first=True)), solve(problem, Options(time_limit=2))
    assert polished.verdict.placed == 60
    for rule in ("fairness", "campus_days", "lecturer_gaps"):
        assert polished.verdict.units(rule) < first.verdict.units(rule)


def test_a_default_must_that_is_switched_off_shows_in_the_settings():
    problem = replace(example("ipb"), preset="recommended", rules={"capacity": "off"})
    assert check(problem, []).settings["capacity"] == "off"


def test_nothing_to_place():
    schedule = solve(week())
    assert (schedule.status, schedule.cost, schedule.placements) == ("optimal", 0, ())
