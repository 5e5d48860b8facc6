"""A round as the office reviews it: its candidates, each lecturer's load, and what needs attention."""

from collections import Counter
from dataclasses import dataclass

from sqlalchemy import func, select

from portal.engine.message import Message
from portal.models.activities import Activity, Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Round
from portal.models.versions import Placement, Version
from portal.services.faculty import today
from portal.services.paging import Page, paginate
from portal.services.plan_cache import remembered, remembered_of
from portal.services.rounds.carrying import carried_from
from portal.services.rounds.forecast import count_unverified, forecast
from portal.services.schedules.forecast import Trouble
from portal.services.schedules.members import lecturers_of
from portal.services.schedules.obstacles import added_since, changed_exams, obstacles_to, short_notice

_CANDIDATES_A_PAGE = 100


@dataclass(frozen=True)
class Load:
    lecturer: Lecturer
    earlier: int  # examiner's seats in the semester's other rounds
    seats: int
    chairs: int
    supervises: int

    @property
    def total(self) -> int:
        return self.earlier + self.seats


@dataclass(frozen=True)
class Review:
    forecast: list[Trouble]
    unverified: int
    to_verify: int  # those of them that have reached the office
    waiting: list[Activity]  # the version knows nothing of them
    carried: int  # who could be taken back
    obstacles: list[Message]
    short_notice: Message | None
    changed: int  # exams in which a draft differs from what is published

    @property
    def is_outdated(self) -> bool:
        return bool(self.waiting or self.obstacles)


def review_of(plan: Round, version: Version | None) -> Review:
    waiting = added_since(version) if version else []
    obstacles = remembered_of(version, "obstacles", lambda: obstacles_to(version)) if version else []
    draft = version if version and version.state == "draft" else None
    needs_forecast = waiting or obstacles or not version
    return Review(
        forecast=list(remembered(plan, "forecast", lambda: forecast(plan))) if needs_forecast else [],
        unverified=count_unverified(plan) if plan.last_day >= today() else 0,
        to_verify=count_unverified(plan, ["with_office"]),
        waiting=waiting,
        carried=len(carried_from(plan)),
        obstacles=obstacles,
        short_notice=short_notice(draft) if draft else None,
        changed=len(changed_exams(draft)) if draft else 0,
    )


def exams_of(plan: Round, version: Version | None, number: int) -> Page[tuple[Defense, Placement | None]]:
    """Those who have studied longest first, as they are placed."""
    longest_first = func.coalesce(Defense.semesters_studied, 0).desc(), Defense.id
    exams = select(Defense).where(Defense.plan_id == plan.id, ~Defense.archived).order_by(*longest_first)
    page = paginate(exams, number, _CANDIDATES_A_PAGE)
    placed = select(Placement).where(Placement.activity_id.in_([each.id for each in page.items]))
    placements = db.session.scalars(placed.filter_by(version_id=version.id)) if version else ()
    places = {each.activity_id: each for each in placements}
    return page.showing([(exam, places.get(exam.id)) for exam in page.items])


def loads_in(version: Version) -> list[Load]:
    """The heaviest first. Whoever could examine is listed, even with nothing."""
    seats = [seat for placement in version.placements for seat in placement.seats]
    roles = Counter((seat.lecturer, seat.role) for seat in seats)
    chairs = Counter(seat.lecturer for seat in seats if seat.chairs)
    members = lecturers_of(version.plan)
    listed = [lecturer for lecturer, row in members.items() if row.examines]
    listed += [each.lecturer for each in seats]
    loads = [
        Load(
            each,
            members[each].served if each in members else 0,
            roles[each, "examiner"],
            chairs[each],
            roles[each, "supervisor"],
        )
        for each in dict.fromkeys(listed)
    ]
    return sorted(loads, key=lambda load: (-load.total, -load.seats))
