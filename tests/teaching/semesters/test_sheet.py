import pytest
from sqlalchemy import event

from portal.models.activities import Class
from portal.models.database import db
from portal.models.faculty import Course, Lecturer, Programme, Room
from portal.services.drafts.problems import read_problem
from portal.services.plans.versions import find_draft
from portal.services.scheduling.outcome import describe_quality
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.teaching.semester_factories import SheetPage, add_records, started_semester


@pytest.mark.sqlite_only
def test_a_bad_cell_is_refused_alone_and_a_team_shares_the_credits(sheet):
    (outcome,) = sheet.paste(
        {"course": "Algebra", "credits": "3", "lecturers": "d1; dwi santoso", "size": "many"}
    )
    row = sheet.rows[outcome["id"]]

    assert list(outcome["errors"]) == ["size"]
    assert (row["course"], row["lecturers"], row["size"]) == (
        "Algebra",
        "Dr. Eka Putri, M.T.; Dwi Santoso",
        "",
    )
    assert sheet.loads == {"Dr. Eka Putri, M.T.": 1.5, "Dwi Santoso": 1.5}


@pytest.mark.parametrize(
    "typed",
    [
        *(
            {"credits": ""},
            {"meetings": "2+"},
            {"lecturers": "D1; Nobody"},
            {"groups": "*"},
            {"groups": "R1"},
        ),
        *({"rooms": "R9"}, {"weeks": "third"}, {"after": "K001"}, {"after": "K002"}, {"min_days": "8"}),
        *({"programme": "P9"}, {"code": "K002"}, {"code": ""}, {"section": "a\0"}, {"course": "a;b"}),
    ],
)
@pytest.mark.sqlite_only
def test_what_a_table_could_not_hold_changes_nothing(sheet, typed):
    first = sheet.add(course="Algebra", lecturers="D2")
    sheet.add(after="K001")
    before = sheet.rows

    assert list(sheet.change(first, **typed)) == list(typed)
    assert sheet.rows == before


def test_a_pasted_class_may_follow_one_further_down_and_follows_its_new_code(sheet):
    lab, theory = sheet.paste({"course": "Lab", "after": "Theory a"}, {"course": "Theory", "section": "A"})
    sheet.change(theory["id"], code="T-A")
    assert sheet.rows[lab["id"]]["after"] == "T-A"


def test_a_colleagues_change_is_never_overwritten_unseen(client, sheet):
    row = sheet.add(course="Algebra")
    colleague, third = SheetPage(client, sheet.url), SheetPage(client, sheet.url)
    colleague.change(row, size="30")

    assert "“30”" in sheet.change(row, size="40", section="B")["size"]
    assert (sheet.rows[row]["size"], sheet.rows[row]["section"]) == ("30", "B")
    assert (sheet.change(row, size="40"), sheet.rows[row]["size"]) == ({}, "40")
    assert (set(third.change(row, delete=True)), factories.count(Class)) == ({"size", "section"}, 1)


def test_a_new_row_sent_twice_is_one_class(sheet):
    edit = {"key": "once", "id": None, "typed": {"course": "Algebra", "groups": "1A"}, "seen": {}}
    assert sheet.send([edit]) == sheet.send([edit])
    assert (factories.count(Class), factories.count(Course)) == (1, 1)


@pytest.mark.parametrize(
    "body", [{}, [1], [{"key": "k", "id": "1"}], [{"key": "k", "id": 1, "typed": {"a": 1}, "seen": {}}]]
)
@pytest.mark.sqlite_only
def test_a_malformed_request_is_refused(sheet, body):
    assert sheet.post(body).status_code == 400


def test_a_deleted_class_leaves_the_draft_at_once_and_the_published_week_with_the_next_version(
    office, plan, sheet
):
    gone = sheet.add(course="Algebra", meetings="1+1", lecturers="D1")
    kept = sheet.add(course="Biology", lecturers="D2", after="K001")
    first = factories.published(office, plan, first=True)
    factories.draft(plan, first=True)

    sheet.change(gone, delete=True)

    draft = find_draft(plan.whole)
    assert (list(sheet.rows), sheet.rows[kept]["after"]) == ([kept], "")
    assert (draft.placed, draft.total, len(first.placements), first.state) == (1, 1, 3, "published")
    assert str(describe_quality(draft)) == "A class has been taken out since it was generated."
    assert "Something has changed" in sheet.client.get(f"/schedules/{plan.id}?version=published").text
    assert [each.activity_id for each in publish(office, plan.whole, draft.id).placements] == [kept]
    added = sheet.add(course="Chemistry")
    assert sheet.rows[added]["code"] == "K003"


@pytest.mark.sqlite_only
def test_an_uploaded_semester_is_edited_alike_and_takes_on_a_room(office, client):
    plan = factories.semester(office, rooms="room\nR1")
    (room,), _ = add_records(Room, "R2"), add_records(Lecturer, "D2")
    SheetPage(client, f"/schedules/{plan.id}/rooms").change(room.id, used="ya", capacity="20")
    SheetPage(client, f"/schedules/{plan.id}/classes").add(lecturers="D2", rooms="R2", credits="1")

    problem = read_problem(plan)
    assert [(each.id, each.capacity) for each in problem.rooms] == [("R1", None), ("R2", 20)]
    assert [(each.lecturers, each.rooms) for each in problem.activities] == [
        (("D1",), ()),
        (("D2",), ("R2",)),
    ]


def test_what_a_class_needs_cannot_be_unticked(client, plan, sheet):
    sheet.add(lecturers="D1", rooms="R1")
    for kind, model, code in (("lecturers", Lecturer, "D1"), ("rooms", Room, "R1")):
        members = SheetPage(client, f"/schedules/{plan.id}/{kind}")
        assert "still needs" in members.change(factories.by_code(model, code).id, used="no")["used"]


def test_a_coordinator_edits_only_their_programmes_classes(office, plan, sheet, client_of):
    theirs, _ = add_records(Programme, "P1", "P2")
    others = sheet.add(course="Algebra")
    client = client_of(factories.user("kaprodi", "coordinator", programme=theirs))
    own = SheetPage(client, f"/schedules/{started_semester(office, programme=theirs).id}/classes")

    assert SheetPage(client, sheet.url).rows == {}
    assert list(own.change(own.add(course="Biology"), programme="P2")) == ["programme"]
    assert own.send([{"key": "k", "id": others, "typed": {}, "seen": {}, "delete": True}])[0]["id"] is None
    assert factories.count(Class) == 2


@pytest.mark.sqlite_only
def test_saving_a_cell_takes_no_more_queries_in_a_long_sheet(sheet):
    queries = []
    event.listen(db.engine, "before_cursor_execute", lambda *_: queries.append(1))

    def cost_with(more):
        rows = sheet.paste(
            *({"course": f"C{more}-{n}", "lecturers": "D1", "groups": f"G{n}"} for n in range(more))
        )
        queries.clear()
        sheet.change(rows[0]["id"], size="30")
        return len(queries)

    assert cost_with(2) == cost_with(40)


@pytest.mark.sqlite_only
def test_new_credits_say_that_the_meetings_stay(sheet):
    row = sheet.add(course="Algebra", credits="2", meetings="1+1")
    edit = {"key": "k", "id": row, "typed": {"credits": "3"}, "seen": sheet.rows[row]}
    assert sheet.post([edit]).json["notes"] == [
        "Algebra still meets for 2 periods a week. Change that under Meetings."
    ]
