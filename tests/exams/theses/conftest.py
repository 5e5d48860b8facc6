import pytest

from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.registrations import submit_registration
from portal.services.exams.requirements import keep_documents
from tests import factories
from tests.exams.thesis_factories import PDF, bare_round, supervised_thesis


@pytest.fixture
def thesis(app):
    """Of S1 in P1, supervised by D1 and D2."""
    return supervised_thesis()


@pytest.fixture
def student(thesis):
    return factories.user("sari", student="S1")


@pytest.fixture
def supervisors(thesis):
    return [factories.user(code.lower(), lecturer=code) for code in ("D1", "D2")]


@pytest.fixture
def january(app):
    return bare_round()


@pytest.fixture
def send(thesis, student, january):
    """The student uploads every document and registers, by default for their next stage in January."""

    def sent(stage=None, exam_round=january):
        stage = stage or read_thesis_progress(thesis).stage
        keep_documents(student, thesis.id, stage, {each.id: PDF for each in stage.documents})
        return submit_registration(student, thesis.id, stage.id, exam_round.id)

    return sent
