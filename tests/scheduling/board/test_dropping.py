from dataclasses import replace

import pytest

from tests import factories
from tests.scheduling.board.cases import K1, K2, K3, MONDAY, TUESDAY, U1, U2, U3, key_of, offers_in, placed


@pytest.mark.sqlite_only
def test_a_swap_is_one_change_though_each_half_would_clash(exams, at_board):
    visitor = at_board(exams)
    assert visitor.drop(U1, MONDAY, 570, "R1", onto=key_of(U2))["said"] == "Done: swap S1 and S2."
    assert placed(exams) == {replace(U1, start=570, end=660), replace(U2, start=480, end=570), U3}
    visitor.post("undo")
    assert placed(exams) == {U1, U2, U3}


@pytest.mark.sqlite_only
def test_a_meeting_keeps_its_length_and_stays_within_the_day(classes, at_board):
    visitor = at_board(classes)
    assert "past the end of the day" in visitor.drop(K1, "Tue", 600, "R1")["dialog"]
    visitor.drop(K1, "Tue", 540, "R1")
    assert placed(classes) == {replace(K1, day="Tue", start=540, end=660), K2, K3}


@pytest.mark.sqlite_only
def test_an_exam_comes_back_from_the_tray_with_a_panel(exams, at_board):
    visitor = at_board(exams)
    assert "Left out (1)" in visitor.post("take-out", U1).json["board"]
    visitor.drop("U1", TUESDAY, 570, "R2")
    assert placed(exams) == {replace(U1, day=TUESDAY, start=570, end=660, room="R2"), U2, U3}


@pytest.mark.sqlite_only
def test_a_card_from_the_tray_pushes_nobody_out_unasked(classes, at_board):
    visitor = at_board(classes)
    visitor.post("take-out", K3)
    offers = offers_in(visitor.drop("K3", "Mon", 600, "R1", onto=key_of(K2)))
    assert placed(classes) == {K1, K2}
    visitor.drop("K3", "Mon", 600, "R1", onto=key_of(K2), offer=offers["also leave out Biology."])
    assert placed(classes) == {K1, replace(K2, id="K3")}


def test_where_no_repair_exists_it_says_why(exams, at_board):
    visitor = at_board(exams)
    assert "Moving others would not help" in visitor.drop(U3, MONDAY, 480, "R2")["dialog"]
    visitor.post("pin", U2)
    assert "What is in the way is pinned" in visitor.drop(U1, MONDAY, 570, "R2")["dialog"]
    assert visitor.post("drop", U2, day=TUESDAY, start=570, room="R1").status_code == 409
    assert placed(exams) == {U1, U2, U3}


@pytest.mark.sqlite_only
def test_a_pin_keeps_the_place_and_a_hand_picked_examiner_through_generating(exams, at_board):
    visitor, late = at_board(exams), replace(U1, day=TUESDAY, start=570, end=660, room="R2")
    visitor.drop(U1, TUESDAY, 570, "R2")
    visitor.post("examiner", late, leaving="D3", arriving="D6")
    visitor.post("pin", late)
    visitor.post("examiner", late, leaving="D6", arriving="D4")
    factories.draft(exams)
    assert replace(late, examiners=("D4",)) in placed(exams)
    visitor.post("unpin", late)
    factories.draft(exams)
    assert replace(late, examiners=("D4",)) not in placed(exams)


@pytest.mark.sqlite_only
def test_examiners_are_ranked_with_field_load_and_whether_they_are_free(exams, at_board):
    visitor, beside = at_board(exams), replace(U1, day=TUESDAY)
    visitor.drop(U1, TUESDAY, 480, "R1")
    rows = visitor.get("examiners", beside, leaving="D3").json["dialog"].split("<li>")[1:]
    assert all(each in rows[0] for each in ("Fajar", "Available", "In the field (AI)", "semester: 0"))
    assert all(each in rows[-1] for each in ("Not free", "at once"))
    assert visitor.post("examiner", beside, leaving="D3", arriving="D5").status_code == 409
    assert beside in placed(exams)


@pytest.mark.sqlite_only
def test_nonsense_changes_nothing_and_breaks_nothing(exams, at_board):
    visitor, cell = at_board(exams), {"day": TUESDAY, "start": 570, "room": "R1"}
    for name in ("card", "seen", "day", "start", "room", "onto"):
        fields = cell | {name: "9" * 30 + "<"}
        assert visitor.get("why", U1, **fields).status_code in (200, 409)
        assert "said" not in visitor.post("drop", U1, **fields).json
    assert placed(exams) == {U1, U2, U3}


@pytest.mark.sqlite_only
def test_a_blocked_drop_offers_that_time_in_another_room_or_else_the_nearest(classes, exams, at_board):
    visitor = at_board(classes)
    offers = offers_in(visitor.drop(K3, "Mon", 600, "R1"))
    visitor.drop(K3, "Mon", 600, "R1", offer=offers["Monday at 10:00 in R2"])
    assert placed(classes) == {K1, K2, replace(K3, day="Mon", start=600, end=660)}
    offers = offers_in(at_board(exams).drop(U3, MONDAY, 480, "R2"))
    assert next(iter(offers)) == "Tuesday, 9 January 2091 at 09:30 in R2"
