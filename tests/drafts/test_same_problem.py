"""What is uploaded is solved exactly as the command line would solve it."""

from dataclasses import replace

import pytest

from portal.engine.check import check
from portal.engine.solve import Options, solve
from portal.services.drafts.problems import read_problem
from portal.services.imports.preview import import_case
from portal.services.plans.placements import version_to_engine
from portal.tables.case import read_case, read_files
from tests import factories
from tests.drafts.every_column import EVERY_COLUMN, SHARED

pytestmark = pytest.mark.sqlite_only

EXAMPLES = sorted(path.name for path in factories.EXAMPLES.iterdir() if path.is_dir())


@pytest.mark.parametrize("kind", EVERY_COLUMN)
def test_every_column_survives_the_database(office, kind):
    files = factories.csv_files(SHARED | EVERY_COLUMN[kind])
    assert read_problem(import_case(office, kind, files)) == read_files(dict(files)).problem


@pytest.mark.parametrize("order", [1, -1])
def test_examples_that_share_codes_do_not_disturb_each_other(office, order):
    plans = {}
    for name in EXAMPLES[::order]:
        plans[name] = import_case(office, name, factories.example_files(name))
        assert read_problem(plans[name]) == read_case(factories.EXAMPLES / name).problem
    for name, plan in plans.items():
        # A later upload may have given a name to a lecturer who had none.
        assert _nameless(read_problem(plan)) == _nameless(read_case(factories.EXAMPLES / name).problem)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_stored_draft_costs_what_the_command_line_counts(office, name):
    problem = read_case(factories.EXAMPLES / name).problem
    draft = factories.draft(import_case(office, name, factories.example_files(name)), time_limit=1)
    verdict = check(problem, version_to_engine(draft))
    assert (verdict.faults, verdict.placed, verdict.cost) == ((), draft.placed, draft.cost)


def test_both_prove_the_same_optimum(office):
    draft = factories.draft(import_case(office, "ipb", factories.example_files("ipb")))
    schedule = solve(read_case(factories.EXAMPLES / "ipb").problem, Options())
    assert (draft.optimal, draft.cost, schedule.cost) == (True, 19, 19)


def _nameless(problem):
    return replace(problem, lecturers=tuple(replace(each, name="") for each in problem.lecturers))
