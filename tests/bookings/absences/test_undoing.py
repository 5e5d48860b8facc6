"""Taking back one of several marks on a day."""

import re
from datetime import timedelta

import pytest

from portal.models.faculty import Lecturer
from portal.services.bookings.absences import list_absences, report_absence
from portal.services.bookings.away import list_times_away, mark_away
from tests import factories
from tests.bookings.absences.cases import MONDAY, duty_of, told

TUESDAY = MONDAY + timedelta(days=1)


@pytest.fixture
def dwi(exams):
    return factories.user("dwi", lecturer="D2")


def undo(client, row_id, **day):
    return client.submit(f"/away/{factories.by_code(Lecturer, 'D2').id}/{row_id}/undo", **day).text


def test_the_hours_of_an_absence_outlast_the_tap_with_their_reason(office, exams, dwi, client_of):
    report_absence(dwi, duty_of("D2", exams), "Dentist")
    tapped = mark_away(dwi, dwi.lecturer, (MONDAY, MONDAY)).row.id
    told()
    page = undo(client_of(dwi), tapped, first=str(MONDAY))
    assert "another still holds" in page and "No longer marked" not in page
    assert ([each.reason for each in list_absences(office)], told()) == (["Dentist"], {})


def test_a_tap_frees_the_day_from_every_range_and_a_second_says_so(office, exams, dwi, client_of):
    tapped = mark_away(dwi, dwi.lecturer, (MONDAY, MONDAY)).row.id
    mark_away(dwi, dwi.lecturer, (MONDAY, TUESDAY))
    told()
    client = client_of(dwi)
    assert "No longer marked" in undo(client, tapped, first=str(MONDAY))
    assert [each.row.days for each in list_times_away(dwi.lecturer)] == [[str(TUESDAY)]]
    assert (list_absences(office), told()) == ([], {"office": "D2 is no longer away on 2091-01-08."})
    assert "nothing more was changed" in undo(client, tapped, first=str(MONDAY))


def test_a_range_that_is_undone_leaves_what_another_covers_and_its_lecturer_is_told(
    office, exams, dwi, client_of
):
    report_absence(dwi, duty_of("D2", exams), "Dentist", whole_day=True)
    longer = mark_away(dwi, dwi.lecturer, (MONDAY, TUESDAY)).row.id
    told()
    assert "another still holds" in undo(client_of(office), longer)
    assert ([each.reason for each in list_absences(office)], list(told())) == (["Dentist"], ["D2"])


def test_an_older_pages_undo_leaves_a_later_mark(dwi, client_of):
    mark_away(dwi, dwi.lecturer, (MONDAY, MONDAY))
    client = client_of(dwi)
    address = re.search(r' action="([^"]*/undo[^"]*)"', client.get(f"/away/{dwi.lecturer_id}").text)[1]
    assert "No longer marked" in client.submit(address).text
    mark_away(dwi, dwi.lecturer, (TUESDAY, TUESDAY))
    assert "nothing more was changed" in client.submit(address).text
    assert [each.row.days for each in list_times_away(dwi.lecturer)] == [[str(TUESDAY)]]


def test_only_a_lecturer_reads_that_the_office_has_been_told(office, dwi, client_of):
    for user, day in ((office, MONDAY), (dwi, TUESDAY)):
        page = client_of(user).submit(f"/away/{dwi.lecturer_id}", first=str(MONDAY), last=str(day)).text
        assert "falls on a published duty" in page and ("office has been told" in page) == (user is dwi)
