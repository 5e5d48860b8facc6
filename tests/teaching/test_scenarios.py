"""Scenarios and the two questions."""

import pytest
from sqlalchemy import select

from portal.engine.problem import Placement
from portal.engine.solve import Options, solve
from portal.models.base import Base
from portal.models.database import db
from portal.models.faculty import Lecturer, Programme
from portal.models.jobs import Job
from portal.models.scenarios import Scenario
from portal.services.common.errors import RefusedError
from portal.services.drafts.jobs import forget_job, record_heartbeat, stop_job, take_turn
from portal.services.drafts.obstacles import find_obstacles
from portal.services.drafts.problems import read_problem
from portal.services.imports.preview import import_case
from portal.services.plans.versions import find_draft
from portal.services.scheduling.generating import request_draft
from portal.services.scheduling.outcome import describe_quality
from portal.services.teaching import questions
from portal.services.teaching.scenarios import (
    ScenarioTerms,
    add_scenario,
    adopt_scenario,
    ask_about_semester,
    ask_for_schedule,
    compare_scenarios,
    try_wishes,
)
from portal.tables.case import read_case
from tests import factories
from tests.drafts.running import places, run
from tests.scheduling.board.cases import stored

TABLES = {
    "settings": factories.SEMESTER["settings"].replace("days,Mon", "days,Mon;Tue\npreset,none\ndislike,1"),
    "periods": "period,start,end\n1,08:00,09:00\n2,09:00,10:00",
    "classes": "class,credits,lecturers,groups,rooms\nK1,1,D1,1A,\nK2,1,D2,1B,R1",
    "rooms": "room\nR1\nR2",
    "pins": "id,day,start,room\nK1,Mon,08:00,R1",
}


def real_tables():
    tables = (each for each in Base.metadata.sorted_tables if each.name not in ("scenarios", "jobs"))
    columns = {
        each.name: [c for c in each.columns if c.name != "writes"] for each in tables
    }  # a mere counter
    return {name: db.session.execute(select(*each)).all() for name, each in columns.items()}


def solved(office, plan):
    """Only Tuesday and R2 are left, and D1 cannot come at eight: one week is possible."""
    scenario = add_scenario(office, plan, ScenarioTerms("Lean", ["R1"], ["Mon"], "early"), "key")
    try_wishes(office, scenario, factories.by_code(Lecturer, "D1"), {("Tue", 480): None})
    run(ask_for_schedule(office, scenario))
    return scenario


def test_a_scenario_changes_nothing_real_until_it_is_adopted(office, client_of):
    plan, client = factories.semester(office, **TABLES), client_of(office)
    factories.published(office, plan, first=True)
    before = real_tables()
    scenario = solved(office, plan)
    address = f"/schedules/{plan.id}/what-if"
    assert "Classes moved" in client.get(address).text
    assert "09:00–10:00" in client.get(f"{address}/{scenario.id}").text
    figures = compare_scenarios(plan, [scenario]).trials[0].figures
    assert (figures.placed, figures.rooms, figures.moved) == (2, 1, 2)
    assert real_tables() == before

    for _ in range(2):
        assert "Adopted." in client.submit(f"{address}/{scenario.id}/adopt").text
    problem, draft = read_problem(plan), find_draft(plan.whole)
    assert (plan.days, plan.rules, problem.pins) == (["Tue"], {"early": 100}, ())
    assert [(row.who, row.level) for row in problem.availability] == [("D1", None)]
    assert [room.id for room in problem.rooms] == ["R2"]
    assert (places(draft), find_obstacles(draft)) == ([("K1", "Tue", 9), ("K2", "Tue", 8)], [])


def test_a_scenario_from_older_data_says_so_and_is_not_adopted(office, client_of):
    plan = factories.semester(office, **TABLES)
    scenario = solved(office, plan)
    plan.sections_overlap = True
    db.session.commit()
    assert "has changed since" in client_of(office).get(f"/schedules/{plan.id}/what-if").text
    with pytest.raises(RefusedError, match="has changed since"):
        adopt_scenario(office, scenario)
    assert plan.days == ["Mon", "Tue"]


def test_the_form_refuses_closing_everything_and_makes_one_scenario_of_two_clicks(office, client_of):
    plan, client = factories.semester(office, **TABLES), client_of(office)
    address, lecturer = f"/schedules/{plan.id}/what-if/new", factories.by_code(Lecturer, "D1").id
    refused = client.submit(address, closed_rooms=["R1", "R2"], name="Typed")
    assert (refused.status_code, "at least one room" in refused.text, "Typed" in refused.text) == (
        422,
        True,
        True,
    )
    assert client.submit(address, closed_days=["Sun"], preset="x").status_code == 422
    for _ in range(2):
        assert "What if D1 wished this?" in client.submit(address, lecturer=lecturer, key="a" * 32).text
    assert factories.count(Scenario) == 1


def test_nobody_else_reaches_a_scenario(office, client_of):
    plan = factories.semester(office, **TABLES)
    own = factories.semester(office, "Own", classes="class,credits,programme\nK1,1,A")
    own.programme = factories.by_code(Programme, "A")
    scenario = add_scenario(office, plan, ScenarioTerms(), "key")
    job, lecturer = ask_for_schedule(office, scenario), factories.by_code(Lecturer, "D1")
    pages = [f"/{scenario.id}{end}" for end in ("", "/change", f"/wishes/{lecturer.id}")]
    actions = [f"/{scenario.id}/{end}" for end in ("solve", "adopt", "remove")]
    for user in (
        factories.user("c", "coordinator", programme=own.programme),
        factories.user("d", lecturer="D1"),
    ):
        client, theirs, mine = client_of(user), *(f"/schedules/{each.id}/what-if" for each in (plan, own))
        gets = [theirs, f"/jobs/{job.id}/progress", *(a + b for a in (theirs, mine) for b in pages)]
        posts = [f"{theirs}/rooms", f"/jobs/{job.id}/stop", *(a + b for a in (theirs, mine) for b in actions)]
        assert {each.status_code for each in (*map(client.get, gets), *map(client.submit, posts))} == {404}


@pytest.mark.sqlite_only
def test_untirta_needs_four_rooms_and_three_hold_72(app, office, client_of):
    plan, client = import_case(office, "Untirta", factories.example_files("untirta")), client_of(office)
    client.submit(f"/schedules/{plan.id}/what-if/rooms")
    factories.eventually(lambda: not app.extensions["launcher"].children)
    page = client.get(f"/schedules/{plan.id}/what-if").text
    assert "4 rooms are enough for all 90 meetings." in page
    assert "It is proved that fewer will not do." in page
    assert "3 rooms hold only 72 of the 90 meetings." in page


@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    ("wishes", "told"),
    [
        ("D1,09:00,10:00,no\nD2,09:00,10:00,4", ("the others have 3 points fewer", "D2 · gains 3")),
        ("D1,09:00,10:00,no\nD2,09:00,10:00,no", ("1 more meeting has a place", "Would now fit")),
        ("D1,09:00,10:00,no\nD2,08:00,09:00,4", ("cost the others nothing", "proved to be the best")),
    ],
)
def test_what_a_wish_costs_where_two_lecturers_share_one_room(office, client_of, wishes, told):
    settings = TABLES["settings"].replace(";Tue", "")
    tables = {"periods": TABLES["periods"], "classes": TABLES["classes"], "rooms": "room\nR1"}
    plan = factories.semester(
        office, settings=settings, availability="who,from,to,level\n" + wishes, **tables
    )
    run(ask_about_semester(office, plan, questions.WISH_COST, str(factories.by_code(Lecturer, "D1").id)))
    page = client_of(office).get(f"/schedules/{plan.id}/what-if").text
    assert [words in page for words in told] == [True, True]


def test_searches_wait_their_turn_and_generate_goes_first(office):
    plan = factories.semester(office)
    first, second, third = (
        ask_about_semester(office, plan, questions.WISH_COST, topic).id for topic in "123"
    )
    assert take_turn(first, 1) == "go"
    generate = request_draft(office, plan.whole).id
    assert [take_turn(each, 1) for each in (second, generate)] == ["wait", "wait"]
    forget_job(plan, questions.WISH_COST, "1")
    stop_job(office, db.session.get(Job, third))
    assert record_heartbeat(first, None) is False
    assert [take_turn(each, 1) for each in (second, third, generate)] == ["wait", "ended", "go"]


def test_a_search_that_is_stopped_at_once_is_as_good_as_its_start():
    problem = read_case(factories.EXAMPLES / "ipb").problem
    start = solve(problem, Options(time_limit=0.5))
    again = solve(problem, Options(start=start.placements), should_stop=lambda: True)
    assert (again.verdict.placed, again.cost <= start.cost) == (start.verdict.placed, True)


@pytest.mark.sqlite_only
def test_a_job_gets_no_process_until_its_turn(app, office):
    plan, launcher = factories.semester(office), app.extensions["launcher"]
    topics = [str(number) for number in range(app.config["SETTINGS"].searches)]
    for topic in topics:
        take_turn(ask_about_semester(office, plan, questions.WISH_COST, topic).id, len(topics))
    job = request_draft(office, plan.whole)
    launcher.launch(job.id)
    assert (job.state, launcher.children) == ("queued", {})
    forget_job(plan, questions.WISH_COST, topics[0])
    db.session.commit()
    assert factories.eventually(lambda: find_draft(plan.whole)).placed == 1


def test_an_adopted_scenario_of_few_moves_says_how_many(office):
    plan = factories.semester(office, **TABLES | {"pins": "id,day,start"})
    stored(plan, Placement("K1", "Mon", 540, 600, "R2"), Placement("K2", "Tue", 540, 600, "R1"))
    scenario = add_scenario(office, plan, ScenarioTerms("", [], ["Mon"], "", few_moves=True), "key")
    run(ask_for_schedule(office, scenario))
    adopt_scenario(office, scenario)
    quality = str(describe_quality(find_draft(plan.whole)))
    assert quality == "Moved by the repair: 1. It is proved that no fewer will do."
