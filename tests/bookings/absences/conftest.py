"""A round and a timetable that are published from stored placements, with no search."""

import pytest

from tests import factories
from tests.bookings.absences.cases import EXAM, LESSONS, ROUND, SEMESTER, put_out, told


@pytest.fixture
def exams(office):
    """S1 on Monday at 08:00. D1 supervises, D2 chairs and D3 is fixed."""
    plan = put_out(office, factories.exam_round(office, **ROUND), EXAM)
    told()
    return plan


@pytest.fixture
def classes(office):
    """Algebra of D1 and D8 on Mondays, and Logic of D9 on Tuesdays, both at 08:00 in the only room."""
    plan = put_out(office, factories.semester(office, **SEMESTER), *LESSONS)
    told()
    return plan
