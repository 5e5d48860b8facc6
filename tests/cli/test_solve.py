import json

import pytest

from tests.tables.samples import EXAMPLES, EXAMS, TIMETABLE, write_case

EARLY = "setting,value\npreset,none\ndays,Mon\nearly,1\n"


def test_a_result_has_the_contracts_fields_and_passes_check(sidang, tmp_path):
    status, out, err = sidang("solve", EXAMPLES / "ipb", "--out", tmp_path / "r.json", "--seed", 3)
    result = json.loads((tmp_path / "r.json").read_text())
    assert (status, result["status"], result["cost"], result["bound"]) == (0, "optimal", 19, 19)
    assert result["settings"] == {"early": 1, "capacity": "hard", "different_days": "hard"}
    assert (len(result["placements"]), result["unplaced"]) == (12, [])
    assert "Placed 12 of 12 meetings at cost 19.\nNo better schedule exists" in out
    assert "\r" not in err
    assert [path.name for path in tmp_path.iterdir()] == ["r.json"]
    assert sidang("check", EXAMPLES / "ipb", tmp_path / "r.json").status == 0


def test_the_workbook_that_is_solved_is_never_overwritten(sidang, tmp_path):
    book = tmp_path / "jadwal.xlsx"
    assert sidang("solve", write_case(tmp_path / "case", TIMETABLE), "--first", "--out", book).status == 0
    before = book.read_bytes()
    status, _, err = sidang("solve", book, "--out", book)
    assert (status, "would be overwritten" in err, book.read_bytes()) == (2, True, before)


def test_a_csv_result_becomes_the_cases_schedule(sidang, tmp_path):
    write_case(tmp_path, EXAMS, defenses="defense,supervisors,seats\n=U1,Ani,2\n")
    assert sidang("solve", tmp_path, "--first", "--out", tmp_path / "schedule.csv").status == 0
    assert (tmp_path / "schedule.csv").read_text().splitlines()[1].startswith("'=U1,2027-01-11,")
    assert sidang("check", tmp_path).status == 0


def test_what_does_not_fit_is_status_3_and_is_still_written(sidang, tmp_path):
    case = write_case(tmp_path / "case", TIMETABLE, availability="who,level\n1B,no\n")
    status, out, _ = sidang("solve", case, "--out", tmp_path / "r.json")
    (unplaced,) = json.loads((tmp_path / "r.json").read_text())["unplaced"]
    assert (status, unplaced["id"]) == (3, "K2")
    assert f"Did not fit (1)\n  K2: {unplaced['reason']}" in out


def test_set_beats_the_settings_table(sidang, tmp_path):
    """Ani's second class must take the second period: one unit of `early`."""
    write_case(tmp_path, TIMETABLE, settings=EARLY)
    assert "Placed 2 of 2 meetings at cost 7." in sidang("solve", tmp_path, "--set", "early=7").out


def test_set_can_make_a_pin_hold(sidang, tmp_path):
    write_case(
        tmp_path,
        TIMETABLE,
        classes="class,credits,size\nK1,1,30\n",
        rooms="room,capacity\nLab,20\n",
        pins="id,day,start,room\nK1,Mon,08:00,Lab\n",
    )
    assert sidang("solve", tmp_path).status == 2
    assert sidang("solve", tmp_path, "--set", "capacity=1").status == 0


def test_from_keeps_an_earlier_schedule_though_a_cheaper_one_exists(sidang, tmp_path):
    schedule = "id,day,start,end,room,examiners\nK1,Mon,09:00,10:00,Lab,\nK2,Tue,09:00,10:00,Aula,\n"
    case = write_case(
        tmp_path / "case", TIMETABLE, schedule=schedule, settings=EARLY.replace("Mon", "Mon; Tue")
    )
    status, out, _ = sidang("solve", case, "--from", case, "--out", tmp_path / "new.csv")
    assert status == 0
    assert "at cost 2, with 0 moves." in out
    assert sorted((tmp_path / "new.csv").read_text().splitlines()) == sorted(schedule.splitlines())


def test_the_result_of_a_repair_counts_its_moves(sidang, tmp_path):
    schedule = "id,day,start,end,room,examiners\nK1,Sat,09:00,10:00,Lab,\n"
    case = write_case(tmp_path / "case", TIMETABLE, schedule=schedule)
    sidang("solve", case, "--from", case, "--out", tmp_path / "new.json")
    result = json.loads((tmp_path / "new.json").read_text())
    assert (result["moves"], result["fewest_moves"]) == (1, True)


def test_pins_that_only_the_search_refutes_are_bad_input_too(sidang, tmp_path):
    """Each pin holds alone, but both defenses need Citra, the only lecturer who examines."""
    write_case(
        tmp_path,
        EXAMS,
        lecturers="lecturer,examines\nAni,no\nBudi,no\nCitra,yes\n",
        defenses="defense,supervisors,seats\nU1,Ani,1\nU2,Budi,1\n",
        pins="id,day,start\nU1,2027-01-11,08:00\nU2,2027-01-11,08:00\n",
    )
    status, out, err = sidang("solve", tmp_path)
    assert (status, out) == (2, "")
    assert "pins.csv, row " in err


def test_bad_input_lists_every_fault_and_leaves_an_old_result_alone(sidang, tmp_path):
    case = write_case(tmp_path / "case", TIMETABLE, classes="class,credits,lecturers\nK1,1,Anni\n")
    (tmp_path / "r.json").write_text("old")
    status, out, err = sidang("solve", case, "--set", "early=hard", "--out", tmp_path / "r.json")
    assert (status, out, (tmp_path / "r.json").read_text()) == (2, "", "old")
    assert err.splitlines() == [
        "--set: The rule early cannot be hard. Give it a weight, or off.",
        "classes.csv, row 2, column lecturers: “Anni” is not in lecturers.csv. Did you mean “Ani”?",
        "sidang: bad input, 2 faults.",
    ]


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("--out", "r.docx", "must end in .json or .csv"),
        ("--out", "nowhere/r.json", "cannot be written"),
        ("--out", "folder.json", "not a file"),
        ("--out", "classes.csv", "name of an input table"),
        ("--time-limit", "0", "seconds above 0"),
        ("--time-limit", "nan", "seconds above 0"),
        ("--seed", "-1", "whole number"),
        ("--set", "early", "RULE=VALUE"),
        ("--set", "erly=1", "Did you mean “early”?"),
        ("--from", "lost.json", "cannot be read"),
    ],
)
def test_a_bad_option_is_refused_before_the_search(sidang, tmp_path, monkeypatch, option, value, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder.json").mkdir()
    status, out, err = sidang("solve", EXAMPLES / "ipb", option, value)
    assert (status, out) == (2, "")
    assert cause in err
    assert "placed" not in err


def test_it_prints_fixes_that_place_more(sidang, tmp_path):
    (tmp_path / "sessions.csv").write_text("date,start,end\n2027-01-11,08:00,09:00\n")
    (tmp_path / "defenses.csv").write_text("defense,supervisors,seats\nU1,D1,0\nU2,D1,0\n")
    status, out, _ = sidang("solve", tmp_path)
    assert status == 3
    assert "  1 more: Add a day: 2027-01-12.\n" in out
