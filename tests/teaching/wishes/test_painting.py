import random

import pytest

from portal.engine.index import Index
from portal.models.faculty import Lecturer
from portal.services.common.transaction import transaction
from portal.services.drafts.problems import read_problem
from portal.services.teaching.wishes import (
    LEVELS,
    list_wish_rows,
    paint_to_stretches,
    read_painted_week,
    repaint_week,
    rows_to_paint,
)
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
        return repaint_week(plan, factories.by_code(Lecturer, "D1"), paint)


def rows(plan):
    return [
        (r.level, r.days, r.start, r.end) for r in list_wish_rows(plan, factories.by_code(Lecturer, "D1"))
    ]


def test_uploaded_rows_show_painted_and_saving_them_changes_nothing(plan):
    week, before = read_painted_week(plan, factories.by_code(Lecturer, "D1")), read_problem(plan)
    assert (list(week.paint.values()), week.closed) == ([3, 3, 3, 3, None, 3], {("Mon", 630)})
    assert (painted(plan, week.paint), read_problem(plan)) == (0, before)


def test_a_repainted_cell_is_cut_out_of_the_row_that_covered_it(plan):
    assert painted(plan, {("Mon", 540): 1}) == 1
    assert rows(plan) == [
        (None, ["Tue"], 540, 550),
        (3, ["Mon"], 510, 540),
        (3, ["Mon"], 600, 645),
        (3, ["Tue"], 510, 645),
    ]


def test_equal_neighbours_share_a_row_but_not_across_a_break(plan):
    paint = dict.fromkeys(rows_to_paint(plan, []), 2)
    assert paint_to_stretches(plan, paint) == [(2, ("Mon", "Tue"), 480, 600), (2, ("Mon", "Tue"), 630, 690)]


@pytest.mark.sqlite_only
def test_the_engine_reads_whatever_was_painted(plan):
    chance, expected = random.Random(0), read_painted_week(plan, factories.by_code(Lecturer, "D1")).paint
    for _ in range(15):
        stroke = {cell: chance.choice(LEVELS) for cell in chance.sample(sorted(expected), 2)}
        painted(plan, stroke)
        expected |= stroke
        levels = Index(read_problem(plan)).levels("lecturer", "D1")
        assert list(levels) == list((expected | {("Mon", 630): None}).values())
