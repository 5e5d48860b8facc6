from datetime import date

import pytest

from portal.models.faculty import Student
from portal.services.common.dates import count_semesters


@pytest.mark.parametrize(
    ("cohort", "leave", "day", "semesters"),
    [
        ("2026", 0, date(2026, 8, 1), 1),
        ("2020/2021", 0, date(2027, 1, 31), 13),
        ("2020", 0, date(2027, 2, 1), 14),
        ("2020", 2, date(2027, 2, 1), 12),
        ("", 0, date(2027, 2, 1), None),
    ],
)
def test_semesters_studied(cohort, leave, day, semesters):
    assert count_semesters(Student(cohort=cohort, semesters_on_leave=leave), day) == semesters
