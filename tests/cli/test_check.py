import json

import pytest

from tests.tables.samples import EXAMPLES, TIMETABLE, write_case

K1 = {"id": "K1", "day": "Mon", "start": "08:00", "end": "09:00", "room": "Lab"}
K2 = {"id": "K2", "day": "Mon", "start": "09:00", "end": "10:00", "room": "Lab"}
RESULT = {"cost": 2, "settings": {"early": 2}, "placements": [K1, K2], "unplaced": []}


@pytest.fixture
def check(sidang, tmp_path):
    def run(result, *options, **tables):
        (tmp_path / "result.json").write_text(json.dumps(result))
        return sidang(
            "check", write_case(tmp_path / "case", TIMETABLE, **tables), tmp_path / "result.json", *options
        )

    return run


def test_the_published_untirta_timetable_has_twenty_faults(sidang):
    status, out, _ = sidang("check", EXAMPLES / "untirta", EXAMPLES / "untirta-published.json")
    assert status == 3
    assert (out.count("\n  clash: "), out.count("\n  availability: Dr. Dosen 20, S.P., M.T. (D20) ")) == (
        19,
        1,
    )
    assert out.endswith("Placed 90 of 90 meetings at cost 5. 20 faults.\n")


def test_an_option_may_stand_between_the_case_and_the_result(sidang):
    case, result = EXAMPLES / "untirta", EXAMPLES / "untirta-published.json"
    between = sidang("check", case, "--set", "early=1", result)
    assert (between.status, between) == (3, sidang("check", case, result, "--set", "early=1"))


def test_a_results_settings_stand_in_for_the_preset(check):
    status, out, _ = check(RESULT)
    assert (status, out.splitlines()[-1]) == (0, "Placed 2 of 2 meetings at cost 2. No faults.")
    assert "\n  early +2: " in out


@pytest.mark.parametrize(("setting", "cost"), [("early,5", 5), ("preset,none", 0)])
def test_the_cases_own_settings_beat_the_results(check, setting, cost):
    status, out, _ = check(RESULT, settings=f"setting,value\n{setting}\n")
    assert status == 3
    assert f"The result claims cost 2, but its cost is {cost}." in out


def test_set_prices_a_result_anew_without_calling_it_false(check):
    status, out, err = check(RESULT, "--set", "early=7", settings="setting,value\nearly,2\n")
    assert (status, out.splitlines()[-1]) == (0, "Placed 2 of 2 meetings at cost 7. No faults.")
    assert "not judged" in err


def test_set_does_not_excuse_a_false_cost_under_the_same_rules(check):
    assert check(RESULT | {"cost": 1}, "--set", "early=2").status == 3


@pytest.mark.parametrize(
    ("placements", "unplaced", "last_words"),
    [
        ([K2], [{"id": "K1", "reason": "Full."}], "No faults."),
        ([K2], [], "K1 is not fully placed, but the result does not list it"),
        ([K2], [{"id": "K1"}], "with no reason"),
        ([K1, K2], [{"id": "K1", "reason": "Full."}], "nothing of that name is left out"),
        ([K1, K2, K1 | {"id": "K9"}], [], "K9"),
    ],
)
def test_what_is_left_out_or_made_up_is_status_3(check, placements, unplaced, last_words):
    status, out, _ = check(RESULT | {"placements": placements, "unplaced": unplaced})
    assert status == 3
    assert last_words in out


def test_moves_are_counted_from_an_earlier_schedule(check, tmp_path):
    earlier = tmp_path / "earlier.csv"
    earlier.write_text("id,day,start,end,room\nK1,Tue,08:00,09:00,Lab\nGone,Tue,09:00,10:00,Lab\n")
    status, out, err = check(RESULT, "--from", earlier)
    assert (status, out.splitlines()[-1]) == (0, "Placed 2 of 2 meetings at cost 2, with 1 move. No faults.")
    assert "ignored: Gone." in err


def test_the_cases_own_schedule_with_a_row_that_has_no_room(sidang, tmp_path):
    schedule = "id,day,start,end,room\nK1,Mon,08:00,09:00,Lab\nK2,Mon,08:00,09:00,\n"
    status, out, _ = sidang("check", write_case(tmp_path, TIMETABLE, schedule=schedule))
    assert status == 3
    assert "Notes (1)" in out
    assert "Faults (1)\n  clash: Ani " in out


def test_with_no_schedule_there_is_nothing_to_check(sidang):
    status, _, err = sidang("check", EXAMPLES / "ipb")
    assert status == 2
    assert "nothing to check" in err


def test_faults_of_the_case_and_of_the_result_come_together(check):
    status, out, err = check({"placements": [3]}, rooms="room\nLab\nLab\n")
    assert (status, out) == (2, "")
    assert err.endswith("sidang: bad input, 2 faults.\n")
