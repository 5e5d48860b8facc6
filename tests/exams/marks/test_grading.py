import pytest

from portal.models.marks import Mark, MarkSheet
from portal.services.exams.marks import Grade, compute_grade

STEPS = {"C": 60, "A": 80, "B": 70}


def sheet(*scores, weights=(30, 20, 50)):
    return MarkSheet(marks=[Mark(score=s, weight=w) for s, w in zip(scores, weights, strict=False)])


@pytest.mark.parametrize(
    ("sheets", "grade"),
    [
        ([sheet(70, 90, 80)], Grade(79, "B", True)),
        ([sheet(80.1, 80.1, 79.9)], Grade(80, "A", True)),
        ([sheet(79.99), sheet(80)], Grade(80, "A", True)),  # 79.995 is shown as 80, so it is an A
        ([sheet(79.99), sheet(79.99), sheet(80)], Grade(79.99, "B", True)),
        ([sheet(59, 60, 61, weights=(1, 1, 1))], Grade(60, "C", True)),
        ([sheet(59.99)], Grade(59.99, "E", False)),
        ([sheet(90), MarkSheet(absent=True)], Grade(90, "A", True)),
        ([], None),
    ],
)
def test_the_letter_is_that_of_the_mean_as_shown(sheets, grade):
    assert compute_grade(sheets, STEPS) == grade
