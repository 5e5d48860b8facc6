"""Where time ran out, the pages say so and claim no cause."""

from dataclasses import replace

import pytest

from portal.engine.choices import Choices
from portal.engine.explain.reasons import explain
from portal.engine.schedule import Schedule
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.saving import save_draft
from portal.services.scheduling import why
from portal.services.scheduling.why import read_situation
from tests import factories
from tests.drafts.running import generated, run

pytestmark = pytest.mark.sqlite_only

# Any two of the three share a supervisor, so no count of one person's sessions shows why one stays out.
TRIANGLE = {
    "sessions": "date,start,end\n2091-01-08,08:00,09:00\n2091-01-08,09:00,10:00",
    "defenses": "defense,student,supervisors,seats\nU1,S1,D1;D2,0\nU2,S2,D2;D3,0\nU3,S3,D3;D1,0",
}


def cut_short(plan):
    """The draft of a search that had bounded the cost, but not how many can fit."""
    placements, setting = (
        read_situation(factories.draft(plan).plan.whole).placements,
        read_surrounded_problem(plan.whole),
    )
    unplaced = explain(setting.rulebook, Choices(setting.rulebook.forms), placements, proved=False)
    schedule = Schedule("feasible", "time_limit", None, 1, placements, unplaced, setting.judge(placements))
    return save_draft(plan.whole, replace(schedule, bound=schedule.cost - 1))


def test_the_schedule_says_that_more_may_fit_until_a_repair_proves_otherwise(office, client_of):
    plan, client = factories.exam_round(office, **TRIANGLE), client_of(office)
    cut_short(plan)
    page = client.get(f"/schedules/{plan.id}").text
    assert "whether more would fit. Repair searches on" in page and "proved" not in page
    generated(office, plan, repair=True)
    assert "whether more would fit" not in client.get(f"/schedules/{plan.id}").text


def test_a_cause_that_was_not_found_in_time_can_be_sought_again(office, client_of, monkeypatch):
    plan, client = factories.exam_round(office, **TRIANGLE), client_of(office)
    exam = cut_short(plan).left_out[0].activity
    address = f"/schedules/{plan.id}/why/{exam.id}"
    with monkeypatch.context() as hurried:
        hurried.setattr(why, "_SECONDS", 0)
        run(why.ask_for_cause(office, read_situation(plan.whole), exam))
    page = client.get(address).text
    assert "ran out of time" in page and "Find what blocks it" in page and "because of" not in page

    run(why.ask_for_cause(office, read_situation(plan.whole), exam))
    page, [third] = client.get(address).text, {"D1", "D2", "D3"} - {e.lecturer.code for e in exam.lecturers}
    assert f"It does not need {third} itself" in page and f"Also in the way: {third}" in page
