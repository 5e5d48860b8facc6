"""The sheet of classes, and a semester from nothing to a published week."""

from datetime import date

from playwright.sync_api import expect

from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Semester
from portal.services.drafts.problems import read_problem
from portal.services.plans.versions import find_draft, find_published
from tests import factories
from tests.teaching.semester_factories import add_class, add_records, started_semester

COURSE, SECTION, CREDITS, MEETINGS, LECTURERS, GROUPS, SIZE = range(7)
PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
}"""


def cell(page, row, column):
    return page.locator(".sheet tbody tr:not(.mistakes):visible").nth(row).locator("td").nth(column)


def type_keys(page, text):
    for key in text:
        page.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))


def settled(page, words="Everything is saved."):
    expect(page.locator(".sheet td.pending")).to_have_count(0)
    expect(page.locator("[data-status]")).to_contain_text(words)
    db.session.expire_all()


def add_faculty():
    add_records(Lecturer, "D1", name="Dr. Eka Putri, M.T.")
    add_records(Lecturer, "D2", name="Dwi Santoso")
    add_records(Room, "R1")


def test_classes_are_typed_pasted_filled_duplicated_and_deleted(office, page_of):
    add_faculty()
    plan = started_semester(office)
    page = page_of(office, f"/schedules/{plan.id}/classes")
    page.on("dialog", lambda dialog: dialog.accept())
    cell(page, 0, COURSE).click()
    type_keys(page, "Algebra\tA\t3\t2+1\teka;dwi\t1A\tmany\n")
    settled(page, "Cells not saved: 1.")
    expect(page.locator(".mistakes")).to_contain_text("Size: “many” is not a whole number")
    expect(cell(page, 0, SIZE)).to_have_text("many")
    expect(page.locator(".loads li")).to_have_text(["Dr. Eka Putri, M.T.1.5", "Dwi Santoso1.5"])

    expect(cell(page, 1, COURSE)).to_be_focused()
    page.evaluate(PASTE, 'Biology\tA\t2\t\t"D1\nD2"\t1A\r\nChemistry\tA\t4\t\tD2\t1B\r\n')
    page.get_by_role("button", name="Go to a mistake").click()
    type_keys(page, "30\n")
    for key in ("ArrowUp", "Shift+ArrowDown", "Shift+ArrowDown", "Control+d", "Delete", "Control+z"):
        page.keyboard.press(key)
    page.get_by_label("Filter the rows").fill("chem")
    cell(page, 0, COURSE).click()
    page.get_by_role("button", name="Duplicate").click()
    page.get_by_label("Filter the rows").fill("")
    cell(page, 1, COURSE).click()
    page.get_by_role("button", name="Delete rows").click()
    expect(page.locator(".loads li")).to_have_text(["Dwi Santoso9.5", "Dr. Eka Putri, M.T.1.5"])
    settled(page)

    assert [
        (each.name, each.lecturers, each.groups, each.size) for each in read_problem(plan).activities
    ] == [
        ("Algebra A", ("D1", "D2"), ("1A",), 30),
        ("Chemistry A", ("D2",), ("1B",), 30),
        ("Chemistry B", ("D2",), (), 30),
    ]


def test_undo_brings_back_deleted_rows_and_what_came_after_them(office, page_of):
    plan = started_semester(office)
    add_class(plan, "K002", ["D1"], ["1A"], course="Algebra", size=30)
    add_class(plan, "K001", ["D2"], course="Botany", weeks="odd")
    add_class(plan, "K003", course="Civics", after="K002")
    before = set(read_problem(plan).activities)
    page = page_of(office, f"/schedules/{plan.id}/classes")
    page.on("dialog", lambda dialog: dialog.accept())
    cell(page, 1, COURSE).click()
    page.keyboard.press("Shift+ArrowUp")
    page.get_by_role("button", name="Delete rows").click()
    expect(cell(page, 0, COURSE)).to_have_text("Civics")
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".loads li")).to_have_count(2)
    expect(cell(page, 0, COURSE)).to_have_text("Algebra")
    settled(page)

    assert set(read_problem(plan).activities) == before


def test_nothing_typed_is_lost_to_a_colleague_or_a_failed_request(office, page_of):
    plan = started_semester(office)
    lesson = add_class(plan, "K1")
    mine, theirs = (page_of(office, f"/schedules/{plan.id}/classes") for _ in range(2))
    cell(mine, 0, SIZE).click()
    type_keys(mine, "40")
    cell(theirs, 0, SIZE).click()
    type_keys(theirs, "30\n")
    settled(theirs)
    type_keys(mine, "\n")
    settled(mine, "Cells not saved: 1.")
    expect(mine.locator(".mistakes")).to_contain_text("changed this to “30”")
    assert (lesson.size, cell(mine, 0, SIZE).inner_text()) == (30, "40")

    mine.route("**/classes", lambda route: route.fulfill(status=408, body=""), times=1)
    for key in ("ArrowUp", "F2", "Enter"):
        mine.keyboard.press(key)
    expect(mine.locator("[data-status]")).to_contain_text("Not saved yet")
    settled(mine)
    assert lesson.size == 40


def test_from_an_empty_semester_through_wishes_to_a_week_that_exams_avoid(office, page_of):
    add_faculty()
    desk = page_of(office, "/schedules")
    desk.on("dialog", lambda dialog: dialog.accept())
    tabs = desk.get_by_role("navigation", name="Semester")
    desk.get_by_role("link", name="Start a semester").click()
    desk.get_by_label("First day of teaching").fill("2091-01-01")
    desk.get_by_label("Last day of teaching").fill("2091-04-20")
    desk.get_by_role("button", name="Start the semester").click()
    for day in ("Wednesday", "Thursday", "Friday"):
        desk.get_by_label(day, exact=True).uncheck()
    desk.get_by_label("Periods", exact=True).fill("08.00-09.30\n09.30-11.00")
    desk.get_by_role("button", name="Save", exact=True).click()
    tabs.get_by_role("link", name="Classes").click()
    cell(desk, 0, COURSE).click()
    type_keys(desk, "Algebra\tA\t1\t\teka\t1A\n")
    settled(desk)
    tabs.get_by_role("link", name="Wishes").click()
    desk.get_by_role("button", name="Open the survey").click()
    expect(desk.get_by_text("0 of 2 have answered")).to_be_visible()

    phone = page_of(factories.user("eka", lecturer="D1"), "/wishes/1/1", width=360)
    phone.get_by_role("button", name="Paint all of Monday").click()
    phone.locator(".brushes label", has_text="Worst").click()
    phone.locator("td[data-when='Tuesday 08:00']").click()
    phone.get_by_role("button", name="Save the wishes").click()
    expect(phone.get_by_role("status")).to_be_visible()

    tabs.get_by_role("link", name="Timetable").click()
    desk.get_by_role("button", name="Generate", exact=True).click()
    desk.get_by_role("button", name="Publish", exact=True).click()
    expect(desk.locator("h1 .state.done")).to_be_visible()
    (meeting,) = find_published(db.session.get(Semester, 1)).placements
    assert (meeting.day, meeting.start) == ("Tue", 570)  # unasked, it would be first in the day

    tuesday = date(2091, 1, 9)
    exams = factories.exam_round(
        office, sessions=f"date,start,end\n{tuesday},09:30,11:00\n{tuesday},13:00,14:30"
    )
    desk.goto(desk.url.replace("/schedules/1", f"/schedules/{exams.id}"))
    desk.get_by_role("button", name="Generate", exact=True).click()
    desk.get_by_role("button", name="Publish", exact=True).wait_for()
    assert [each.start for each in find_draft(exams.whole).placements] == [13 * 60]


def test_a_duplicate_gets_its_own_group_and_a_half_typed_course_is_doubted(office, page_of):
    plan = started_semester(office)
    add_class(plan, "K001", [], ["TI 3A", "Kimia"], course="Algebra II", section="A")
    page = page_of(office, f"/schedules/{plan.id}/classes")
    cell(page, 0, COURSE).click()
    page.get_by_role("button", name="Duplicate").click()
    settled(page)
    cell(page, 2, COURSE).click()
    type_keys(page, "Algebra\n")
    settled(page, "Cells not saved: 1.")
    expect(page.locator(".mistakes")).to_contain_text("is only part of “Algebra II”")
    page.get_by_role("button", name="Go to a mistake").click()
    type_keys(page, "Algebra\n")
    settled(page)

    assert [(each.name, each.groups) for each in read_problem(plan).activities] == [
        ("Algebra II A", ("TI 3A", "Kimia")),
        ("Algebra II B", ("TI 3B",)),
        ("Algebra", ()),
    ]
