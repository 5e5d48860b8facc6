from datetime import date, timedelta

import pytest

from portal.cli.main import main
from portal.models.faculty import Lecturer, Programme
from portal.services.accounts.sign_in import sign_in
from portal.services.admin.demo import schedules
from portal.services.admin.demo.filling import ACCOUNTS, fill_demo
from portal.services.admin.demo.people import make_units
from portal.services.admin.demo.theses import make_stories
from portal.services.bookings.absences import list_absences
from portal.services.common.faculty import list_active_stages
from portal.services.drafts.obstacles import find_obstacles
from portal.services.exams.candidates import list_round_candidates
from portal.services.exams.progress import read_thesis_progress
from portal.services.exams.review import forecast_round
from portal.services.exams.theses import OfficeQueue, read_office_queue
from portal.services.outputs.todo import read_todo
from portal.services.plans.members import read_plan_rooms
from portal.services.plans.standing import list_plans
from portal.settings import Settings
from portal.web.app import create_app
from tests.diaries import held_duties
from tests.factories import count, draft


def test_the_demo_is_a_faculty_at_work_today(demo_data):
    with create_app(Settings(data=demo_data), demo=True).app_context():
        fill_demo("second")
        office, lecturer, student = (sign_in(name, "second") for name in ACCOUNTS)
        waiting, coming, *published = list_plans(office).items
        assert (coming.step, coming.activities, published[-1].plan.follows_faculty) == ("generate", 90, True)
        assert (count(Programme), count(Lecturer)) == (3, 37)
        assert (waiting.step, waiting.activities, forecast_round(waiting.plan)) == ("generate", 60, [])
        assert {each.stage for each in list_round_candidates(waiting.plan)} == set(list_active_stages())
        assert {room.kind for room in read_plan_rooms(waiting.plan)} == {"sidang"}
        for each in list_round_candidates(waiting.plan):
            assert read_thesis_progress(each.thesis).stage is each.stage
        for standing in published:
            assert standing.published.placed == standing.published.total
        (absence,) = list_absences(office)
        (obstacle,) = (each for standing in published for each in find_obstacles(standing.published))
        assert absence.reason and absence.lecturer.label in str(obstacle)
        assert sum(duty.is_make_up for duty in held_duties(lecturer)) == 1
        assert read_office_queue(office) == OfficeQueue(titles=3, registrations=6)
        assert (todo := read_todo(lecturer.lecturer)).logs and todo.registrations
        (own,) = (
            each for each in list_round_candidates(waiting.plan) if each.thesis.student is student.student
        )
        ((_, proposal),) = read_thesis_progress(own.thesis).results
        assert proposal.outcome == "minor_revision" and proposal.cleared_on
        assert draft(waiting.plan, first=True).placed == 60


@pytest.mark.parametrize("weekday", range(7))
def test_on_any_day_its_rounds_are_around_today_and_off_holidays(weekday):
    day = date(2091, 1, 1) + timedelta(days=weekday)
    units, holidays = list(make_units(day, scale=2)), {day + timedelta(offset) for offset in range(-8, 8)}
    stories = [story for unit in units for story in make_stories(unit)]
    last, this = (
        make(units, stories, list("abcd"), schedules.WorkingDays(day, holidays))
        for make in (schedules.build_last_round, schedules.build_current_round)
    )
    assert last.sessions[-1].date < this.sessions[0].date < day < this.sessions[-1].date
    assert holidays.isdisjoint(each.date for each in this.sessions)
    assert len({story.student for story in stories if story.plot in ("verified", "resitting")}) == 2 * 60


@pytest.mark.parametrize(("command", "holds"), [("serve", "a demo"), ("demo", "a real portal")])
def test_a_demo_and_a_real_portal_never_share_a_folder(tmp_path, capsys, command, holds):
    create_app(Settings(data=tmp_path), demo=command == "serve")
    assert main([command, "--data", str(tmp_path), "--port", "0"]) == 2
    assert f"This data folder holds {holds}." in capsys.readouterr().err
