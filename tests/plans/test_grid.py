import pytest

from portal.services.imports.preview import import_case
from portal.services.plans.grid import build_grid_view
from tests import factories

pytestmark = pytest.mark.sqlite_only


def shown(grid):
    return [placement for row in grid.rows for cell in row.cells for placement in cell.placements]


@pytest.mark.parametrize("name", ["labs", "ranked", "pattimura-two-days"])
def test_every_placement_is_in_the_grid_once_and_the_table_is_rectangular(office, name):
    version = factories.draft(import_case(office, name, factories.example_files(name)), first=True)
    first = build_grid_view(version, {})
    grids = [build_grid_view(version, {}, day).grid for day in first.days] if first.day else [first.grid]
    assert sorted(each.id for grid in grids for each in shown(grid)) == [
        each.id for each in version.placements
    ]
    for grid in grids:
        area = sum(cell.rows for row in grid.rows for cell in row.cells)
        assert area == len(grid.rows) * sum(grid.columns.values())


def test_odd_and_even_weeks_sit_side_by_side_and_span_their_periods(office):
    plan = factories.semester(
        office,
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00",
        classes="class,credits,lecturers,weeks\nK1,2,D1,odd\nK2,2,D1,even",
    )
    grid = build_grid_view(factories.draft(plan), {}).grid
    assert grid.columns == {"Mon": 2}
    assert [[cell.rows for cell in row.cells] for row in grid.rows] == [[2, 2], []]


@pytest.mark.parametrize(
    ("filters", "classes", "columns"),
    [
        ({}, ["K1", "K2"], ["R1", "R2"]),
        ({"lecturer": "nobody"}, ["K1", "K2"], ["R1", "R2"]),
        ({"lecturer": "D2"}, ["K2"], ["Mon"]),
        ({"group": "1A"}, ["K1"], ["Mon"]),
        ({"room": "R2"}, ["K2"], ["Mon"]),
        ({"programme": "P1"}, ["K1"], ["R1"]),
        ({"lecturer": "D2", "group": "1A"}, [], ["Mon"]),
    ],
)
def test_filters(office, filters, classes, columns):
    plan = factories.semester(
        office,
        rooms="room\nR1\nR2",
        classes="class,credits,lecturers,groups,programme,rooms\nK1,1,D1,1A,P1,R1\nK2,1,D2,1B,P2,R2",
    )
    grid = build_grid_view(factories.draft(plan), filters).grid
    assert ([each.activity.code for each in shown(grid)], list(grid.columns)) == (classes, columns)
