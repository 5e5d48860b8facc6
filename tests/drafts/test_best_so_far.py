"""The grid that is shown while a search runs."""

import re

import pytest

from portal.engine.schedule import Progress
from portal.engine.solve import Options, solve
from portal.models.versions import Placement, Version
from portal.services.drafts.jobs import record_heartbeat
from portal.services.drafts.problems import read_problem
from portal.services.scheduling.generating import request_draft
from tests import factories


@pytest.fixture
def job(office):
    return request_draft(office, factories.exam_round(office).whole)


def report(job, cost):
    placements = solve(read_problem(job.plan), Options(first=True)).placements
    record_heartbeat(
        job.id, Progress("improving", 1.0, len(placements), len(placements), cost, None, placements)
    )
    return placements


def test_the_grid_is_sent_once_for_each_better_schedule_and_nothing_is_stored(job, office, client_of):
    client, address = client_of(office), f"/schedules/{job.plan_id}/best-so-far"
    assert client.get(address).status_code == 204

    placements = report(job, cost=9)
    grid = client.get(address).text
    first_day = min(each.day for each in placements)
    shown = set(re.findall(r'class="event [^>]*title="(\S+)', grid))
    assert shown == {each.id for each in placements if each.day == first_day}

    following = re.search(r'hx-get="([^"]+)"', grid)[1].replace("&amp;", "&")
    assert client.get(following).status_code == 204
    report(job, cost=8)
    assert client.get(following).status_code == 200
    assert (factories.count(Version), factories.count(Placement)) == (0, 0)


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("placed", "shown"), [(1, False), (2, True)])
def test_points_are_shown_once_all_have_a_place(job, office, client_of, placed, shown):
    record_heartbeat(job.id, Progress("improving", 1.0, placed, 2, cost=45))
    assert ("not met: 45." in client_of(office).get(f"/schedules/{job.plan_id}/progress").text) == shown
