"""An absence's page, opened before the lecturer gave another reason."""

from portal.services.bookings.absences import load_attendance, report_absence
from tests.bookings.absences.cases import address, duty_of
from tests.common.tabs import Tab


def test_a_reason_that_was_never_read_is_not_declined(office, exams, client_of):
    report_absence(office, key := duty_of("D2", exams), "A meeting")
    older = Tab(client_of(office), address("/absences", key))
    report_absence(office, key, "Dengue")
    refused = older.send(note="Please come.")
    assert (refused.status, refused["note"], "Dengue" in refused.text) == (422, "Please come.", True)
    assert load_attendance(office, key).is_away
    refused.send("note")
    assert load_attendance(office, key).declined_with == "Please come."


def test_a_blank_form_does_not_replace_a_reason_given_meanwhile(office, exams, client_of):
    older = Tab(client_of(office), address("/absences", key := duty_of("D2", exams)))
    report_absence(office, key, "Dengue")
    assert "saved meanwhile is “Dengue”, and yours is “Away”" in older.send(reason="Away").text
    assert load_attendance(office, key).reason == "Dengue"
