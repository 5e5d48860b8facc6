"""Adopting a scenario says what it deletes and overwrites."""

from portal.models.availability import Pin
from portal.models.faculty import Lecturer
from portal.services.teaching.scenarios import ScenarioTerms, add_scenario, ask_for_schedule, try_wishes
from tests import factories
from tests.asking import agree, asked, told
from tests.common.tabs import Tab
from tests.drafts.running import run


def test_adopting_names_the_pins_room_limits_and_refusals_that_go(office, client_of):
    plan = factories.semester(
        office,
        settings=factories.SEMESTER["settings"].replace("days,Mon", "days,Mon;Tue"),
        periods="period,start,end\n1,08:00,09:00\n2,09:00,10:00",
        classes="class,credits,lecturers,groups,rooms\nK1,1,D1,1A,\nK2,1,D2,1B,R1",
        rooms="room\nR1\nR2",
        pins="id,day,start,room\nK1,Mon,08:00,R1\nK2,Tue,09:00,R1",
        availability="who,day,level\nD1,Tue,no",
    )
    lecturer, client = factories.by_code(Lecturer, "D1"), client_of(office)
    scenario = add_scenario(office, plan, ScenarioTerms("Lean", ["R1"], ["Mon"]), "key")
    try_wishes(office, scenario, lecturer, {("Tue", 480): 1})
    run(ask_for_schedule(office, scenario))
    page = client.submit(f"/schedules/{plan.id}/what-if/{scenario.id}/adopt", agreed="")
    for words in (
        "K2 is no longer limited to R1",
        "The pin of K1 on Monday at 08:00 is deleted",
        "The pin of K2 on Tuesday at 09:00 loses its room",
        "“Cannot” is lifted from: Tuesday 08:00.",
    ):
        assert words in asked(page)
    declined = Tab(client, response=page).send("agreed", declined=1)
    assert (declined.status, "Nothing was saved." in declined.text, "Lean" in declined.text) == (
        200,
        True,
        True,
    )
    assert (factories.count(Pin), told(lecturer), scenario.adopted) == (2, [], False)
    agree(client, page)
    (news,) = told(lecturer)
    assert "“Cannot” is lifted" in news and factories.count(Pin) == 1 and scenario.adopted
