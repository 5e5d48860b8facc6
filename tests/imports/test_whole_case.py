from datetime import date
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from portal.messages import Message
from portal.models.activities import Defense
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Plan
from portal.models.theses import Thesis
from portal.services.common.errors import NotAllowedError, RefusedError
from portal.services.drafts.problems import read_problem
from portal.services.imports.preview import import_case
from portal.settings import MAX_UNPACKED_BYTES
from tests import factories
from tests.factories import ROUND, by_code, count, csv_files


def zipped(files):
    buffer = BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return [("case.zip", buffer.getvalue())]


def notes(plan):
    return [str(Message.from_json(note)) for note in plan.notes]


def test_a_zipped_folder_reads_like_its_files(office):
    files = [(f"round/{name}", content) for name, content in csv_files(ROUND)]
    plan = import_case(office, "Zip", zipped([*files, ("__MACOSX/round/._sessions.csv", b"\0")]))
    assert read_problem(plan) == read_problem(factories.exam_round(office))


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (lambda: [("case.zip", b"not a zip")], "cannot be opened"),
        (lambda: zipped([("a/rooms.csv", b"room"), ("b/rooms.csv", b"room")]), "two files named rooms.csv"),
        (lambda: zipped([("rooms.csv", bytes(MAX_UNPACKED_BYTES + 1))]), "more than 50 MB"),
        (lambda: zipped([(f"{number}.csv", b"") for number in range(101)]), "at most 100 files"),
        (lambda: zipped([]), "Nothing was stored"),
    ],
)
@pytest.mark.sqlite_only
def test_a_bad_zip_is_refused(office, files, cause):
    with pytest.raises(RefusedError, match=cause):
        import_case(office, "Zip", files())


def test_every_fault_is_listed_and_nothing_is_stored(office):
    with pytest.raises(RefusedError) as refusal:
        factories.exam_round(
            office, lecturers="lecturer\nD1", sessions="date,start,end\n2091-01-08,10:00,09:00"
        )
    places = sorted(str(detail).split(":")[0] for detail in refusal.value.details)
    assert places == ["defenses.csv, row 2, column examiners", "sessions.csv, row 2, column end"]
    assert (count(Plan), count(Lecturer), count(Student)) == (0, 0, 0)


def test_two_rounds_share_people_but_not_defenses(office):
    factories.exam_round(office)
    factories.exam_round(office)
    assert (count(Defense), count(Thesis), count(Student), count(Lecturer)) == (2, 1, 1, 2)


def test_a_second_upload_leaves_a_lecturer_as_they_were_and_says_so(office):
    first = factories.exam_round(office, lecturers="lecturer,name,expertise\nD1,Eka,graphs\nD2,,")
    second = factories.exam_round(office, lecturers="lecturer,name,expertise\nD1,Ekka,logic\nD2,Dwi,")
    assert (by_code(Lecturer, "D1").name, by_code(Lecturer, "D1").expertise) == ("Eka", ["graphs"])
    assert [read_problem(plan).lecturers[0].expertise for plan in (first, second)] == [
        ("graphs",),
        ("logic",),
    ]
    assert notes(second) == [
        "lecturers.csv, row 2: D1 has “Ekka” here, but the faculty's records keep “Eka”."
    ]


def test_one_code_for_two_staff_numbers_is_refused_whole(office):
    factories.exam_round(office, lecturers="lecturer,nip\nD1,111\nD2,")
    with pytest.raises(RefusedError, match="D1 has the NIP 222 here, but 111"):
        factories.exam_round(office, lecturers="lecturer,nip\nD9,\nD1,222\nD2,")
    assert (count(Plan), count(Lecturer)) == (1, 2)


def test_a_semester_without_its_last_day_gets_sixteen_weeks_and_a_note(office):
    plan = factories.semester(office, settings="setting,value\nfirst_day,2091-01-01")
    assert plan.last_day == date(2091, 4, 22)
    assert "from 2091-01-01 to 2091-04-22" in notes(plan)[0]


def test_only_the_office_uploads(app):
    with pytest.raises(NotAllowedError):
        factories.exam_round(factories.user("nobody"))
