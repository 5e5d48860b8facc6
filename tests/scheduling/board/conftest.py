import pytest

from tests.scheduling.board import cases


@pytest.fixture
def exams(office):
    return cases.exams(office)


@pytest.fixture
def classes(office):
    return cases.classes(office)


@pytest.fixture
def at_board(office, client_of):
    return lambda plan: cases.Visitor(client_of(office), plan)
