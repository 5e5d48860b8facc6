import re

import pytest

from portal.documents.excel.printout import Meeting, Printout, Subject, Voice
from portal.documents.excel.schedule import schedule_workbook
from portal.engine.problem import Slot
from portal.messages import say
from tests.workbooks import merged_in, parts_of, sheets_of

SLOTS = [Slot(day, start, start + 60) for day in ("Mon", "Tue") for start in (480, 540, 660)]


def lesson(name, day="Mon", start=480, end=540, room="R1", lecturer="Ani", **more):
    subject = Subject(name, name, {lecturer: lecturer}, ["1A"])
    return Meeting(subject, day, start, end, {room: room} if room else {}, {}, **more)


def workbook(*meetings, left_out=(), slots=SLOTS, kind="timetable", title="Semester"):
    return schedule_workbook(Printout(kind, title, slots, meetings, left_out), Voice(str, str), {})


def xml_of(content, sheet):
    return parts_of(content)[f"xl/worksheets/sheet{list(sheets_of(content)).index(sheet) + 1}.xml"]


def pages_of(content, sheet):
    """The rows of each printed page."""
    rows = sheets_of(content)[sheet]
    tops = [0, *map(int, re.findall(r'<brk id="(\d+)"', xml_of(content, sheet)))]
    return [rows[top:end] for top, end in zip(tops, [*tops[1:], None], strict=True)]


def heights_in(content, sheet):
    return [float(each) for each in re.findall(r' ht="([\d.]+)"', xml_of(content, sheet))]


def test_a_week_has_a_merged_cell_for_two_periods_and_a_thin_row_for_a_break():
    content = workbook(lesson("Algebra", end=600), lesson("Logic", "Tue", 660, 720, lecturer="Budi"))

    assert sheets_of(content)["By room"] == [
        ["R1", "", ""],
        ["Semester", "", ""],
        ["Time", "Mon", "Tue"],
        ["08:00–09:00", "Algebra\n08:00–10:00\n1A · Ani", ""],
        ["09:00–10:00", "", ""],
        ["", "", ""],
        ["11:00–12:00", "", "Logic\n11:00–12:00\n1A · Budi"],
    ]
    assert ((3, 1), (4, 1)) in merged_in(content, "By room")


def test_each_lecturer_has_a_landscape_page_that_the_contents_point_to():
    content = workbook(lesson("Algebra", lecturer="D10"), lesson("Logic", "Tue", lecturer="D2"))

    assert [page[0][0] for page in pages_of(content, "By lecturer")] == ["D2", "D10"]
    assert re.search(
        r'<pageSetup paperSize="9" fitToHeight="0" orientation="landscape"', xml_of(content, "By lecturer")
    )
    assert ["By lecturer", "D10", 2] in sheets_of(content)["Contents"]
    assert "location=\"'By lecturer'!A8\"" in xml_of(content, "Contents")
    assert "'In order of time'!$1:$3" in parts_of(content)["xl/workbook.xml"]  # repeated on each page


def test_odd_and_even_weeks_stand_side_by_side_and_other_meetings_span_both():
    content = workbook(lesson("A", weeks="odd"), lesson("B", weeks="even"), lesson("C", start=540, end=600))

    assert sheets_of(content)["By group"][3][1:3] == [
        "A\n08:00–09:00 · ODD WEEKS · R1\nAni",
        "B\n08:00–09:00 · EVEN WEEKS · R1\nAni",
    ]
    assert ((4, 1), (4, 2)) in merged_in(content, "By group")


@pytest.mark.parametrize("room", [lambda number: f"R{number}", lambda _: ""], ids=["rooms", "no rooms"])
def test_twenty_at_once_go_on_to_more_pages_each_with_its_headings(room):
    content = workbook(*(lesson(f"K{n}", room=room(n), lecturer=f"D{n}") for n in range(20)))

    pages = pages_of(content, "By day")
    assert [(page[0][0], page[2][0]) for page in pages] == [(f"Mon · {n}/3", "Time") for n in (1, 2, 3)]
    for sheet in ("By day", "By group"):
        names = [cell.split("\n")[0] for row in sheets_of(content)[sheet] for cell in row if "\n" in cell]
        assert sorted(names) == sorted(f"K{n}" for n in range(20))


def test_rows_grow_with_their_text_and_a_day_too_tall_for_a_page_is_cut_between_meetings():
    slots = [Slot("Mon", start, start + 30) for start in range(420, 1140, 30)]
    long = [
        lesson(f"K{start} " + "word " * 400, start=start, end=start + 60) for start in range(420, 1140, 60)
    ]

    content = workbook(*long, slots=slots)

    pages = pages_of(content, "By room")
    assert len(pages) > 1 and all(page[2] == ["Time", "Mon"] and page[3][1] for page in pages)
    assert sum(row[1].startswith("K") for page in pages for row in page) == 12
    assert min(heights_in(content, "By room")[3:5]) > heights_in(workbook(lesson("K")), "By room")[3]


def test_what_was_left_out_comes_first_and_is_on_its_lecturers_page():
    missing = Subject("K9", "Topology", {"Ani": "Ani"}, ["3A"])

    sheets = sheets_of(workbook(lesson("Algebra"), left_out=[(missing, say("No room is free."))]))

    assert next(iter(sheets)) == "Without a place"
    assert sheets["Without a place"][3] == ["K9", "Topology", "Ani", "3A", "No room is free."]
    assert sheets["By lecturer"][1][0] == "Semester\nWithout a place: Topology"
    assert list(sheets_of(workbook(left_out=[(missing, say("No room is free."))]))) == ["Without a place"]


def test_an_exam_names_its_panel_and_two_lecturers_of_one_name_get_a_page_each():
    subject = Subject("U1", "Sari", {"D1": "Ani"}, stage="Final", student="007", title="On graphs")
    exam = Meeting(subject, "2091-01-09", 480, 570, {}, {"D2": "Ani", "D3": "Citra"}, chair="D3")

    content = workbook(exam, kind="exams", slots=[Slot("2091-01-08", 480, 570), Slot("2091-01-09", 480, 570)])

    assert list(sheets_of(content)) == ["Contents", "By day", "By lecturer", "In order of time"]
    pages = pages_of(content, "By lecturer")
    assert [page[0][0] for page in pages] == ["Ani (D1)", "Ani (D2)", "Citra"]
    assert pages[0][2:] == [
        ["Time", "2091-01-09"],
        ["08:00–09:30", "Sari\n08:00–09:30\n007 · Final\nSupervisors: Ani\nChair: Citra\nExaminers: Ani"],
    ]


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "&G&L", "<r><t>\x07</t></r>", "https://example.org"])
def test_names_stay_text_in_every_heading_and_cell(text):
    content = workbook(lesson(text, end=600, room=text, lecturer=text), title=text)

    rows = sheets_of(content)["By lecturer"]
    assert (rows[0][0], rows[1][0], rows[3][1]) == (text, text, f"{text}\n08:00–10:00 · {text}\n1A")
    for name, xml in parts_of(content).items():
        if name.startswith("xl/worksheets/"):
            assert "<f>" not in xml and "<f " not in xml and "External" not in xml
            assert re.findall("<odd.*?>(.*?)<", xml) == ["&amp;L&amp;8&amp;A&amp;R&amp;8&amp;P / &amp;N"]
