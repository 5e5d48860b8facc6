"""What the user tells the reader, and what of it is remembered."""

import pytest

from portal.models.faculty import Lecturer, Student
from portal.services.imports.pending import parse_import
from portal.services.imports.preview import preview_import
from portal.services.plans.tables import read_plan_tables
from tests import factories
from tests.factories import by_code, count
from tests.imports import made_up_files
from tests.imports.import_factories import confirmed, import_files, import_table, pending_import

ODD_HEADING = "NIM\tNama\tCapaian\n{code}\tDian\t3,5"


def corrected_gpa(client):
    page = client.submit("/import", cells=ODD_HEADING.format(code="S1"))
    assert "Columns not read: Capaian." in page.text
    return client.submit(page.request.path, **{"table-0": "students", "column-0-2": "gpa"})


@pytest.mark.sqlite_only
def test_a_corrected_column_is_remembered_once_it_is_confirmed(office, client_of):
    client = client_of(office)
    client.submit(f"{corrected_gpa(client).request.path}/cancel")
    confirmed(client, corrected_gpa(client))
    import_table(factories.user("other", "office"), "", "next.tsv", ODD_HEADING.format(code="S2").encode())
    assert [by_code(Student, code).gpa for code in ("S1", "S2")] == [3.5, 3.5]


@pytest.mark.sqlite_only
def test_a_coordinators_correction_is_their_own(office, client_of):
    import_table(office, "", "s.csv", b"student,programme\nS0,TI")
    client = client_of(factories.user("kaprodi", "coordinator", programme=by_code(Student, "S0").programme))
    confirmed(client, corrected_gpa(client))
    import_table(office, "", "next.tsv", ODD_HEADING.format(code="S2").encode())
    assert [by_code(Student, code).gpa for code in ("S1", "S2")] == [3.5, None]


def test_a_sheet_that_is_not_recognised_can_be_named_column_by_column(office, client_of):
    client = client_of(office)
    page = client.submit("/import", cells="Aa\tBb\nS1\tDian\nS2\tEko")
    assert 'name="confirm"' not in page.text
    for fields in ({"header-0": "1"}, {"column-0-0": "student", "column-0-1": "name"}):
        page = client.submit(page.request.path, **{"table-0": "students", **fields})
    confirmed(client, page)
    assert (by_code(Student, "S2").name, count(Student)) == ("Eko", 2)


@pytest.mark.parametrize(("answer", "lecturers"), [("1106060006", 3), ("*", 4)])
def test_a_similar_name_is_asked_about_once(office, client_of, answer, lecturers):
    import_files(office, [made_up_files.staff_list()])
    file, client = made_up_files.timetable(lambda text: text.replace("Wirawan", "Wirawam")), client_of(office)
    pending = pending_import(office, [file])
    (question,) = parse_import(office, pending).questions
    url = f"/import/{pending.id}"
    assert "Say first who" in client.submit(url, confirm=preview_import(office, pending).fingerprint).text
    confirmed(client, client.submit(url, asked=question.name, **{"same-0": answer}))
    assert count(Lecturer) == lecturers
    again = import_files(office, [file])
    teachers = {code for each in read_plan_tables(again.plan).classes for code in each.lecturers}
    assert (again.changes.added, again.changes.changed, "1106060006" in teachers) == (0, 0, answer != "*")
