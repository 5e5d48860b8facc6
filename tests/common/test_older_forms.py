"""Two tabs on every page that edits: neither undoes the other."""

import inspect
from datetime import timedelta

import pytest
from sqlalchemy import update
from wtforms import StringField

from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Round
from portal.services.common.faculty import current_faculty, today
from portal.services.exams.logs import SupervisionMeeting, log_meeting
from portal.services.exams.rounds import read_round_terms
from portal.services.outputs.papers.numbering import read_numbering
from portal.services.teaching.scenarios import ScenarioTerms, add_scenario
from portal.services.teaching.surveys import open_survey
from portal.web.common.forms import Form, read_attributes
from tests import factories
from tests.common.tabs import Tab
from tests.exams.marks_factories import held_exam, marked
from tests.exams.thesis_factories import coded, registration, supervised_thesis, verified_registration

CONFLICT = "Somebody changed the same thing"
DAYS = ("2020-01-06", "2020-02-03", "2020-03-02")
# For each view: its page, a field with two new values, and another field with one.
EDITS = {
    "records.edit": ("/records/lecturers/1", ("name", "Ani", "Budi"), ("phone", "0812345678")),
    "records.settings": ("/records/settings", ("name", "FT", "FMIPA"), ("revision_days", "21")),
    "schedule_actions.details": ("/schedules/1/details", ("name", "A", "B"), ("last_day", "2091-02-23")),
    "semester_week.edit": (
        "/schedules/1/periods",
        ("last_day", "2091-02-16", "2091-02-23"),
        ("periods", "08:00-09:00\r\n09:00-10:00\r\n10:00-11:00"),
    ),
    "rules.edit": ("/schedules/1/rules", ("level_lecturer_gaps", "off", "important"), ("overlap", "y")),
    "survey.show": ("/schedules/1/wishes", ("deadline", "2091-01-02", "2091-01-03"), None),
    "survey.priorities": ("/schedules/1/wishes", ("priority-1", "2", "0"), ("priority-2", "3")),
    "wishes.answer": ("/wishes/1/1", ("paint-Mon-480", "no", "3"), ("max_days", "2")),
    "scenarios.change": ("/schedules/1/what-if/1/change", ("name", "A", "B"), ("few_moves", "y")),
    "scenarios.wishes": (
        "/schedules/1/what-if/1/wishes/1",
        ("paint-Mon-480", "2", "3"),
        ("paint-Mon-540", "4"),
    ),
    "stationery.letterhead": ("/letters/letterhead", ("city", "Medan", "Solo"), ("address", "Jalan\r\nSatu")),
    "stationery.signer": ("/letters/signers/faculty", ("name", "Ani", "Budi"), ("nip", "123")),
    "stationery.numbering": ("/letters/numbering", ("upcoming", "40", "50"), ("pattern", "{nomor}/{tahun}")),
    "stationery.wording": ("/letters/wording/invitation", ("title", "A", "B"), ("footnote", "Tembusan")),
    "rounds.edit": ("/schedules/2/sessions", ("name", "A", "B"), ("deadline", "2091-01-02")),
    "round_panels.exam": ("/schedules/2/exams/2", ("fixed", "3,0,0", "4,0,0"), ("rooms", "1")),
    "accounts.roles": ("/accounts/lecturers/1", ("email", "a@example.org", "b@example.org"), ("office", "y")),
    "titles.edit": ("/theses/title/4", ("title", "A", "B"), ("wish_1", "3")),
    "titles.supervisors": ("/theses/2/supervisors", ("supervisor_1", "3", "4"), ("supervisor_2", "5")),
    "titles.earlier": ("/theses/4/earlier-passes", ("stage_1", *DAYS[:2]), ("stage_2", DAYS[2])),
    "titles.send_back": ("/theses/4/return", ("note", "A", "B"), None),
    "logs.edit": ("/supervision/1", ("summary", "A", "B"), ("held_on", DAYS[0])),
    "logs.send_back": ("/supervision/1/return", ("note", "A", "B"), None),
    "registrations.send_back": ("/registrations/2/return", ("note", "A", "B"), None),
    "registering.correct": ("/registrations/2/correct", ("round", "4", "5"), None),
    "marks.marks": ("/exams/3/members/3", ("mark_1", "61", "62.5"), ("notes", "Redraw it.")),
}
# These decide or share their form with an edit, and their own areas' tests try them.
DECIDE = {
    "logs.new",
    "registering.register",
    "marks.close",
    "marks.reopen",
    "marks.remove",
    "revisions.answer",
    "absences.show",
    "absences.decline",
}
# Their forms start blank, and add or ask something.
EDIT_NOTHING = {
    *("sign_in.login", "activation.password", "activation.setup", "campus.connect_own"),
    *("passwords.change", "passwords.forgotten", "accounts.new_staff", "privacy.forget"),
    *("records.add", "rounds.new", "scenarios.new", "semesters.new", "why.room", "away.calendar"),
    *("semester_classes.sections", "semester_groups.add", "semester_groups.show", "semester_times.show"),
    *("titles.earlier_for_many", "marks.substitute", "revisions.hand_in", "uploads.upload"),
    "uploads.review",  # its button carries the fingerprint of the preview
}


@pytest.fixture
def root(app):
    """The administrator of a faculty that has one of everything, with the ids of `EDITS`."""
    root = factories.user("root", "administrator")
    semester = factories.semester(root, periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00")
    for code in ("D2", "D3", "D4", "D5"):
        coded(Lecturer, code)
    coded(Room, "R1")
    semester.follows_faculty = True
    coded(Lecturer, "D1").name = current_faculty().name = "Named"
    db.session.commit()
    open_survey(root, semester, today() + timedelta(days=3))
    add_scenario(root, semester, ScenarioTerms("Try"), "key")
    coming = factories.open_round()
    verified_registration(supervised_thesis("S1"), coming)
    thesis = supervised_thesis("S2")
    asking = registration(thesis, coming)
    for required in asking.stage.documents:
        required.archived = True
    log_meeting(root, thesis.id, SupervisionMeeting(1, today(), "Method"))
    marked(root, held_exam(supervised_thesis("S3")), only=["D3"])
    supervised_thesis("S4", supervisors=())
    for name in ("Second", "Third"):
        factories.open_round(name)
    return root


def typed(name, value):
    return {name: value.split(",") if name == "fixed" else value}


def filled(client, url):
    """Gives a value to what is required and still blank."""
    required = {"/letters/letterhead": ("lines", "city"), "/letters/signers/faculty": ("name", "position")}
    if names := required.get(url):
        Tab(client, url).send(**dict.fromkeys(names, "x"))
    return url


def test_a_view_with_a_form_is_tried_here_or_edits_nothing(app):
    def source_of(view):
        """With the helpers in its module that it calls."""
        own = inspect.getsource(view)
        helpers = inspect.getmembers(inspect.getmodule(view), inspect.isfunction)
        return own + "".join(
            inspect.getsource(each) for name, each in helpers if name[0] == "_" and f"{name}(" in own
        )

    posted = {rule.endpoint for rule in app.url_map.iter_rules() if "POST" in rule.methods}
    sources = {endpoint: source_of(app.view_functions[endpoint]) for endpoint in posted}
    with_form = {endpoint for endpoint, source in sources.items() if ".validate" in source}
    saving = {endpoint for endpoint in with_form if ".saving()" in sources[endpoint]}
    assert saving == EDITS.keys() | DECIDE
    assert sorted(with_form - saving - EDIT_NOTHING) == [], "Give the form `stored`, or list its view."


@pytest.mark.parametrize("view", EDITS)
def test_a_conflict_shows_both_keeps_what_was_typed_and_then_gives_way(root, client_of, view):
    url, (name, theirs, mine), other = EDITS[view]
    client = client_of(root)
    older, newer = Tab(client, filled(client, url)), Tab(client, url)
    assert newer.send(**typed(name, theirs), **(typed(*other) if other else {})).status == 200
    refused = older.send(**typed(name, mine))
    assert refused.status == 422
    assert "saved meanwhile is “" in refused.text
    assert (refused[name], Tab(client, url)[name]) == (mine, theirs)
    assert refused.send(name).status == 200
    after = Tab(client, url)
    assert after[name] == mine
    assert not other or after[other[0]] == other[1]


@pytest.mark.parametrize("view", [view for view, edit in EDITS.items() if edit[2]])
def test_two_tabs_that_change_different_fields_both_count_and_may_send_twice(root, client_of, view):
    url, (name, value, _), other = EDITS[view]
    client = client_of(root)
    older, newer = Tab(client, filled(client, url)), Tab(client, url)
    assert newer.send(**typed(*other)).status == 200
    assert [older.send(**typed(name, value)).status for _ in range(2)] == [200, 200]
    after = Tab(client, url)
    assert (after[name], after[other[0]]) == (value, other[1])


def test_a_conflict_names_the_field_and_both_values_as_the_page_does(root, client_of):
    client = client_of(root)
    older = Tab(client, "/wishes/1/1")
    Tab(client, "/wishes/1/1").send(**{"paint-Mon-480": "no"})
    refused = older.send(**{"paint-Mon-480": "2", "paint-Mon-540": "5"})
    assert "Monday 08:00: saved meanwhile is “Cannot”, and yours is “Good”." in refused.text
    assert (refused["paint-Mon-540"], Tab(client, "/wishes/1/1")["paint-Mon-540"]) == ("5", "1")


def test_a_mistake_in_between_does_not_make_an_old_form_look_new(root, client_of):
    client, url = client_of(root), "/records/lecturers/1"
    older = Tab(client, url)
    Tab(client, url).send(phone="0812345678")
    mistaken = older.send(email="nonsense")
    assert mistaken.status == 422
    mistaken.send(email="a@example.org")
    assert (Tab(client, url)["phone"], Tab(client, url)["email"]) == ("0812345678", "a@example.org")


def test_ticks_merge_one_by_one_and_a_newcomer_is_not_left_out(root, client_of):
    client, url = client_of(root), "/schedules/2/sessions"
    older = Tab(client, url)
    Tab(client, url).send(lecturers=[1, 2, 3, 4])
    coded(Lecturer, "D6")
    assert older.send(lecturers=[2, 3, 4, 5]).status == 200
    assert read_round_terms(db.session.get(Round, 2)).unused_lecturers == {1, 5}


def test_a_change_of_pattern_does_not_turn_back_a_count_that_has_gone_on(root, client_of):
    older = Tab(client_of(root), "/letters/numbering")
    db.session.add(numbering := read_numbering())
    numbering.next_serial = 8
    db.session.commit()
    older.send(pattern="{nomor}/FT/{tahun}")
    assert (numbering.pattern, numbering.next_serial) == ("{nomor}/FT/{tahun}", 8)


def test_another_spelling_of_what_is_stored_is_no_conflict(root, client_of):
    older = Tab(client_of(root), "/exams/3/members/3")
    assert [older.send(mark_1="62,50").status for _ in range(2)] == [200, 200]


def test_moving_a_deadline_does_not_quietly_reopen_a_survey(root, client_of):
    older = Tab(client_of(root), "/schedules/1/wishes")
    older.send("/close")
    assert CONFLICT in older.send(deadline="2091-01-02").text


@pytest.mark.parametrize(
    ("url", "button", "first", "second"),
    [
        ("/letters/wording/invitation", "reset", {"title": "A"}, {"title": "B"}),
        ("/letters/signers/1", "remove", {"name": "A", "position": "Dekan"}, {"name": "B"}),
        ("/schedules/1/rules", "/preset", {"overlap": "y"}, {"level_lecturer_gaps": "important"}),
    ],
)
def test_a_button_does_not_discard_what_its_page_never_showed(root, client_of, url, button, first, second):
    client = client_of(root)
    Tab(client, url).send(**first)
    older = Tab(client, url)
    Tab(client, url).send(**second)
    assert "has changed since you opened the page" in older.send(button, preset="none").text
    assert {name: Tab(client, url)[name] for name in second} == second
    newer = Tab(client, url)
    assert not any("has changed since" in newer.send(button, preset="none").text for _ in range(2))


@pytest.mark.parametrize("shown", [[], "[1]", '{"name": 5, "phone": {}}', "[" * 50_000], ids=range(4))
def test_a_request_that_does_not_say_what_it_was_shown_is_saved_as_it_is(root, client_of, shown):
    client, url = client_of(root), "/records/lecturers/1"
    older = Tab(client, url)
    Tab(client, url).send(email="a@example.org")
    assert older.send(shown_values=shown).status < 500
    assert shown or Tab(client, url)["email"] == ""


def test_what_is_saved_after_a_form_was_read_but_before_its_turn_is_kept(app, root, client_of):
    lecturer = coded(Lecturer, "D1")
    _, fields = Tab(client_of(root), "/records/lecturers/1").form("name")

    class NameForm(Form):
        name, phone = StringField(), StringField()

    with app.test_request_context(method="POST", data=fields | {"name": "Ani"}):
        form = NameForm(stored=lambda: read_attributes(lecturer, "name", "phone"), meta={"csrf": False})
        assert form.validate()
        with db.engine.begin() as other:
            other.execute(update(Lecturer).values(phone="0812345678"))
        with form.saving():
            assert (form.name.data, form.phone.data) == ("Ani", "0812345678")
