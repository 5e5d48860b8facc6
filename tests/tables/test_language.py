"""A fault's values are put into the reader's language too."""

import pytest

from portal.tables.faults import BadInputError
from portal.translations.catalogues import translations_for
from tests.tables.samples import EXAMS, TIMETABLE, read

DAYS = {"Mon": "Senin", "Tue": "Selasa", "Wed": "Rabu", "Thu": "Kamis", "Fri": "Jumat"}
DAYS |= {"Sat": "Sabtu", "Sun": "Minggu"}


@pytest.mark.parametrize(
    ("base", "tables", "words"),
    [
        (EXAMS, {"pins": "id,day,start\nU1,Senin,08:00\n"}, "bukan nama hari Senin."),
        (TIMETABLE, {"pins": "id,day,start\nK1,Snin,08:00\n"}, "dari: Senin, Selasa, Rabu,"),
        (
            TIMETABLE,
            {"classes": None, "jadwal": "Hari,Jam,Mata Kuliah\nSenin,Rabu 08.00-09.00,Kalkulus\n"},
            "berbeda: Senin dan Rabu.",
        ),
    ],
)
def test_a_fault_names_weekdays_in_indonesian(base, tables, words):
    with pytest.raises(BadInputError) as caught:
        read(base, **tables)
    gettext = translations_for("id").gettext
    assert words in " ".join(each.cause.render(gettext, DAYS.get) for each in caught.value.faults)
