"""A round as the office reviews it: its candidates, each lecturer's load, and what needs attention."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from portal.engine import problem
from portal.engine.choices import Choices
from portal.engine.rules.panels import is_outside_field
from portal.messages import Message, say, series
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.plans import Round
from portal.models.registrations import Registration
from portal.models.versions import Placement, Version
from portal.services.common.faculty import today
from portal.services.common.paging import Page, paginate
from portal.services.drafts.forecast import build_choices, group_troubles, list_shortages
from portal.services.drafts.obstacles import find_obstacles, list_added_since
from portal.services.drafts.problems import read_problem
from portal.services.exams.candidates import read_carried
from portal.services.exams.obstacles import describe_short_notice
from portal.services.plans.cache import cache_for_plan, cache_for_version
from portal.services.plans.differences import diff_versions
from portal.services.plans.kinds import Review, Trouble
from portal.services.plans.members import read_plan_lecturers
from portal.services.plans.pinning import read_decisions
from portal.services.plans.versions import find_published

_CANDIDATES_A_PAGE = 100


def forecast_round(plan: Round) -> list[Trouble]:
    """Lists each foreseen trouble once, with the candidates it touches. What keeps an exam out is first."""
    problem = read_problem(plan)
    if not problem.activities:
        return []
    choices = build_choices(problem)
    found = list_shortages(choices) + group_troubles(problem, _find_weak_panels(choices))
    if not problem.rooms:
        found.append((say("The round has no rooms, so its exams will get none."), None))
    if not any(lecturer.chair for lecturer in problem.lecturers):
        found.append(
            (
                say("No lecturer is marked as a chair or has a chair's rank, so any examiner may chair."),
                say("Mark them under Records."),
            )
        )
    return found


def _count_unverified(
    plan: Round, states: Sequence[str] = ("with_supervisors", "with_office", "returned")
) -> int:
    pending = Registration.state.in_(states)
    query = select(func.count(Registration.id)).where(Registration.round_id == plan.id, pending)
    return db.session.scalars(query).one()


def _find_weak_panels(choices: Choices) -> Iterator[tuple[Message, problem.Activity]]:
    lecturers = choices.index.lecturers
    has_chairs = any(lecturer.chair for lecturer in lecturers.values())
    for number, exam in enumerate(choices.index.problem.activities):
        possible = [lecturers[who] for who in choices.examiners_for(number)]
        panel = possible + [lecturers[who] for who in exam.examiners]
        if has_chairs and exam.seats and not any(lecturer.chair for lecturer in panel):
            yield say("None of the possible examiners may chair."), exam
        if sum(not is_outside_field(exam, each) for each in possible) < exam.open_seats <= len(possible):
            message = say(
                "Too few examiners know {fields}, so some will come from another field.",
                fields=series(sorted(exam.fields)),
            )
            yield message, exam


@dataclass(frozen=True)
class LecturerLoad:
    """One lecturer's seats, chairs and supervised exams in a version of a round."""

    lecturer: Lecturer
    earlier: int  # examiner's seats in the semester's other rounds
    seats: int
    chairs: int
    supervises: int

    @property
    def total(self) -> int:
        return self.earlier + self.seats


@dataclass(frozen=True)
class RoundReview(Review):
    """A round's review, with the counts of its registrations and changed exams."""

    unverified: int
    to_verify: int  # those of them that have reached the office
    carried: int  # who could be taken back
    changed: int  # exams in which a draft differs from what is published


def review_round(plan: Round, version: Version | None) -> RoundReview:
    waiting = list_added_since(version) if version else []
    obstacles = cache_for_version(version, "obstacles", lambda: find_obstacles(version)) if version else []
    draft = version if version and version.state == "draft" else None
    needs_forecast = waiting or obstacles or not version
    return RoundReview(
        forecast=list(
            cache_for_plan(plan, "forecast", lambda: forecast_round(plan), read_decisions(plan.whole))
        )
        if needs_forecast
        else [],
        unverified=_count_unverified(plan) if plan.last_day >= today() else 0,
        to_verify=_count_unverified(plan, ["with_office"]),
        waiting=waiting,
        carried=len(read_carried(plan)),
        obstacles=obstacles,
        caution=describe_short_notice(draft) if draft else None,
        changed=len(diff_versions(find_published(plan), draft)) if draft else 0,
    )


def list_round_exams(
    plan: Round, version: Version | None, number: int
) -> Page[tuple[Defense, Placement | None]]:
    """Lists a page of the round's exams with their placements, those who have studied longest first."""
    longest_first = func.coalesce(Defense.semesters_studied, 0).desc(), Defense.id
    exams = select(Defense).where(Defense.plan_id == plan.id, ~Defense.archived).order_by(*longest_first)
    page = paginate(exams, number, _CANDIDATES_A_PAGE)
    placed = select(Placement).where(Placement.activity_id.in_([each.id for each in page.items]))
    placements = db.session.scalars(placed.filter_by(version_id=version.id)) if version else ()
    places = {each.activity_id: each for each in placements}
    return page.showing([(exam, places.get(exam.id)) for exam in page.items])


def list_loads(version: Version) -> list[LecturerLoad]:
    """Lists the lecturers' loads, the heaviest first. Whoever could examine is listed, even with nothing."""
    seats = [seat for placement in version.placements for seat in placement.seats]
    roles = Counter((seat.lecturer, seat.role) for seat in seats)
    chairs = Counter(seat.lecturer for seat in seats if seat.chairs)
    members = read_plan_lecturers(version.plan)
    listed = [lecturer for lecturer, row in members.items() if row.examines]
    listed += [each.lecturer for each in seats]
    loads = [
        LecturerLoad(
            each,
            members[each].served if each in members else 0,
            roles[each, "examiner"],
            chairs[each],
            roles[each, "supervisor"],
        )
        for each in dict.fromkeys(listed)
    ]
    return sorted(loads, key=lambda load: (-load.total, -load.seats))
