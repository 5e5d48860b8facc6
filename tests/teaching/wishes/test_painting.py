import random

import pytest

from portal.engine.index import Index
from portal.models.faculty import Lecturer
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import problem_of
from portal.services.teaching.wishes import LEVELS, paint_of, repaint, rows_of, stretches_of, week_of
from tests import factories

WEEK = {
    "settings": "setting,value\ndays,Mon;Tue\nfirst_day,2091-01-01\nlast_day,2091-01-26",
    "periods": "period,start,end\n1,08:00,09:00\n2,09:00,10:00\n3,10:30,11:30",
}
ROWS = "who,day,from,to,level\nD1,,08:30,10:45,3\nD1,Tue,09:00,09:10,no\n*,Mon,11:00,,no"


@pytest.fixture
def plan(office):
    return factories.semester(office, **WEEK, availability=ROWS)


def painted(plan, paint):
    with transaction():
        return repaint(plan, factories.by_code(Lecturer, "D1"), paint)


def rows(plan):
    return [(r.level, r.days, r.start, r.end) for r in rows_of(plan, factories.by_code(Lecturer, "D1"))]


def test_uploaded_rows_show_painted_and_saving_them_changes_nothing(plan):
    week, before = week_of(plan, factories.by_code(Lecturer, "D1")), problem_of(plan)
    assert (list(week.paint.values()), week.closed) == ([3, 3, 3, 3, None, 3], {("Mon", 630)})
    assert (painted(plan, week.paint), problem_of(plan)) == (0, before)


def test_a_repainted_cell_is_cut_out_of_the_row_that_covered_it(plan):
    assert painted(plan, {("Mon", 540): 1}) == 1
    assert rows(plan) == [
        (None, ["Tue"], 540, 550),
        (3, ["Mon"], 510, 540),
        (3, ["Mon"], 600, 645),
        (3, ["Tue"], 510, 645),
    ]


def test_equal_neighbours_share_a_row_but_not_across_a_break(plan):
    paint = dict.fromkeys(paint_of(plan, []), 2)
    assert stretches_of(plan, paint) == [(2, ("Mon", "Tue"), 480, 600), (2, ("Mon", "Tue"), 630, 690)]


@pytest.mark.sqlite_only
def test_the_engine_reads_whatever_was_painted(plan):
    chance, expected = random.Random(0), week_of(plan, factories.by_code(Lecturer, "D1")).paint
    for _ in range(15):
        stroke = {cell: chance.choice(LEVELS) for cell in chance.sample(sorted(expected), 2)}
        painted(plan, stroke)
        expected |= stroke
        levels = Index(problem_of(plan)).levels("lecturer", "D1")
        assert list(levels) == list((expected | {("Mon", 630): None}).values())
