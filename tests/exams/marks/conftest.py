import pytest

from tests import factories
from tests.exams.marks_factories import held_exam
from tests.exams.thesis_factories import supervised_thesis


@pytest.fixture
def exam(office):
    """S1's first exam, held today. D1 and D2 supervise, D3 chairs and D4 examines."""
    return held_exam(supervised_thesis())


@pytest.fixture
def people(exam):
    accounts = {code: factories.user(code.lower(), lecturer=code) for code in ("D1", "D2", "D3", "D4")}
    return accounts | {"S1": factories.user("s1", student="S1")}
