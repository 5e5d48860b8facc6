"""Generated cases, judged by an independent program: see docs/developers/contributing.md."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given, reject

from portal.documents.result_json import result_json
from portal.engine.check import check
from portal.engine.index import Index
from portal.engine.rules.catalogue import RULES
from portal.engine.schedule import PinsCannotHoldError
from portal.engine.solve import Options, solve
from portal.tables.case import read_case
from tests.engine import generated
from tests.engine.as_tables import as_result, write_case

JUDGE = os.environ.get("SIDANG_JUDGE")
EXAMPLES = int(os.environ.get("SIDANG_JUDGE_EXAMPLES", "40"))
# A judge need know only these. Every later rule is off in its cases.
JUDGED_RULES = (
    *("dislike", "early", "capacity", "rooms_used", "different_days", "min_days", "same_room"),
    *("sections_together", "lecturer_rest", "group_rest", "lecturer_gaps", "group_gaps", "isolated"),
    *("campus_days", "max_days", "max_in_row", "room_changes", "expertise", "fairness", "chair"),
    *("seniority", "moves"),
)
pytestmark = pytest.mark.skipif(not JUDGE, reason="SIDANG_JUDGE names no independent judge")


def any_problem(rng):
    return (
        generated.crowded_problem(rng) if rng.random() < 0.25 else generated.problem(rng, rng.randint(1, 3))
    )


def read_back(problem, folder):
    problem = replace(problem, rules={k: v for k, v in problem.rules.items() if k in JUDGED_RULES})
    write_case(replace(problem, pins=()), folder)
    read = read_case(folder).problem
    write_case(problem, folder)
    rules = {**read.rules, **dict.fromkeys(RULES.keys() - JUDGED_RULES, "off")}
    return replace(read, rules=rules, pins=problem.pins, previous=problem.previous)


def overlaps_itself(one, other):
    return (one.id, one.day) == (other.id, other.day) and one.start < other.end and other.start < one.end


def judged(folder, problem, result):
    files = {"result.json": result} | (
        {"previous.json": as_result(problem.previous)} if problem.previous else {}
    )
    for name, content in files.items():
        (folder / name).write_text(json.dumps(content))
    command = [sys.executable, JUDGE, folder, *(folder / name for name in files)]
    return json.loads(subprocess.run(command, capture_output=True, check=False).stdout)


@generated.seeded(EXAMPLES)
@given(generated.randoms)
def test_the_judge_accepts_what_the_engine_makes(tmp_path_factory, rng):
    folder = tmp_path_factory.mktemp("case")
    problem = read_back(any_problem(rng), folder)
    try:
        schedule = solve(problem, Options(time_limit=0.15))
    except PinsCannotHoldError:
        reject()
    verdict = judged(folder, problem, json.loads(result_json(schedule)))
    assert (verdict["faults"], verdict["placed"], verdict["cost"]) == (
        [],
        schedule.verdict.placed,
        schedule.cost,
    )


@generated.seeded(2 * EXAMPLES)
@given(generated.randoms)
def test_the_judge_counts_a_random_schedule_as_the_rules_do(tmp_path_factory, rng):
    folder, problem = tmp_path_factory.mktemp("case"), any_problem(rng)
    problem = read_back(replace(problem, preset="none", rules=dict.fromkeys(JUDGED_RULES, 1)), folder)
    index, share = Index(problem), rng.choice((0.3, 1))
    scattered = (generated.somewhere(rng, index, each) for each in problem.activities for _ in each.meetings)
    placements = []
    for each in scattered:
        # Sidang alone forbids a class to meet twice at once even when nobody is in it.
        if each and rng.random() < share and not any(overlaps_itself(each, other) for other in placements):
            placements.append(each)
    ours = check(problem, placements)
    unplaced = [{"id": name, "reason": "left out"} for name in ours.missing]
    theirs = judged(folder, problem, as_result(placements) | {"cost": ours.cost, "unplaced": unplaced})
    assert {rule: ours.units(rule) for rule in JUDGED_RULES} == {
        rule: theirs["units"].get(rule, 0) for rule in JUDGED_RULES
    }
    assert bool(theirs["faults"]) == bool(ours.faults)
