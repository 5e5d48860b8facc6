"""A timetable as the office reviews it before generating and before publishing."""

from collections.abc import Iterator
from dataclasses import dataclass

from portal.engine.message import Day, Message, say
from portal.models.activities import Activity
from portal.models.faculty import Programme
from portal.models.plans import Plan, Semester
from portal.models.versions import Version
from portal.services.diary.bookings import versions_around
from portal.services.diary.clashes import double_bookings
from portal.services.faculty import current_faculty, today
from portal.services.plan_cache import remembered_of
from portal.services.schedules.forecast import Trouble, choices_in, shortages
from portal.services.schedules.imported_faults import accepted_faults, stands_as_imported
from portal.services.schedules.obstacles import added_since, obstacles_to
from portal.services.schedules.plan_tables import activities_of
from portal.services.schedules.plans import Standing
from portal.services.schedules.problems import setting_of
from portal.services.schedules.versions import is_outdated
from portal.services.semesters.week import prayer_of
from portal.services.wishes.surveys import survey_of, why_closed


@dataclass(frozen=True)
class Review:
    forecast: list[Trouble]
    waiting: list[Activity]  # the draft knows nothing of them
    obstacles: list[Message]  # other than exams
    exam_clashes: list[Message]
    rounds: list[Plan]  # published, within the semester and not over
    caution: Message | None
    edited: bool  # a class in it was deleted since, or has other lecturers or weeks
    unfinished: list[Message]  # before the first draft; none of it stands in the way
    as_imported: bool  # every obstacle came with the imported files, so it may be published as it is
    accepted: list[Message]  # what it breaks since it was

    @property
    def is_outdated(self) -> bool:
        return bool(self.waiting or self.obstacles or self.edited)


def review_timetable(
    standing: Standing, version: Version | None, programme: Programme | None = None
) -> Review:
    plan = standing.plan
    draft = version if version and version.state == "draft" else None
    waiting = added_since(version, programme) if version else []
    obstacles = _obstacles(version) if version and (draft or not (programme or standing.draft)) else []
    plans = (each.plan for each in versions_around(plan))
    rounds = [each for each in plans if each.kind == "exams" and each.last_day >= today()]
    needs_forecast = standing.activities and (waiting or obstacles or not version)
    return Review(
        forecast=_forecast(plan, programme) if needs_forecast else [],
        waiting=waiting,
        obstacles=obstacles,
        exam_clashes=list(double_bookings(draft, "exams")) if draft and rounds else [],
        rounds=rounds,
        caution=_caution(draft, standing.published) if draft and not programme else None,
        edited=remembered_of(version, "edited", lambda: _is_edited(version)) if version else False,
        unfinished=[] if version else list(_unfinished(plan, programme)),
        as_imported=bool(draft and obstacles and stands_as_imported(draft)),
        accepted=remembered_of(version, "accepted", lambda: accepted_faults(version)) if version else [],
    )


def _obstacles(version: Version) -> list[Message]:
    return remembered_of(version, "obstacles", lambda: obstacles_to(version, exams=False))


def _forecast(plan: Plan, programme: Programme | None) -> list[Trouble]:
    """Exams are left aside, since they can move."""
    setting = setting_of(plan, programme, exams=False)
    found = shortages(choices_in(setting.problem), (each.id for each in setting.fixed))
    if not setting.problem.rooms:
        found.append((say("The semester has no rooms, so its classes will get none."), None))
    return found


def _unfinished(plan: Plan, programme: Programme | None) -> Iterator[Message]:
    own = [each for each in activities_of(plan) if programme is None or each.programme_id == programme.id]
    if count := sum(not each.lecturers for each in own):
        yield say("Classes with no lecturer yet: {count}.", count=count)
    if isinstance(plan, Semester) and _may_cross_friday_prayer(plan):
        yield say("Friday prayer is not set under Periods, so a class may be put across it.")
    if isinstance(plan, Semester) and (survey := survey_of(plan)) and not why_closed(plan):
        day = Day(survey.deadline.isoformat())
        yield say("The survey is open until {day}, so more wishes may come.", day=day)


def _may_cross_friday_prayer(plan: Semester) -> bool:
    start, end = current_faculty().prayer_start, current_faculty().prayer_end
    if not (start and end and "Fri" in plan.days) or prayer_of(plan):
        return False
    return any(period.start < end and start < period.end for period in plan.periods)


def _is_edited(version: Version) -> bool:
    return any(each.activity.archived or is_outdated(each) for each in version.placements)


def _caution(draft: Version, published: Version | None) -> Message | None:
    if published and published.published_at and published.published_at > draft.created_at:
        return say("A programme has published its classes since this draft was made. This replaces them.")
    return None
