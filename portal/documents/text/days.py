"""The placements, day by day."""

from collections.abc import Iterable, Iterator, Sequence

from portal.documents.text.layout import in_columns
from portal.engine.problem import WEEKDAYS, Activity, Placement, Problem, clock, weekday_of

_DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_HEADINGS = {
    "timetable": ("Time", "Class", "Course", "Weeks", "Groups", "Room", "Lecturers", "Examiners"),
    "exams": ("Time", "Defense", "Name", "Weeks", "Student", "Room", "Supervisors", "Examiners"),
}


def day_lines(problem: Problem, placements: Sequence[Placement]) -> Iterator[str]:
    """The placements must be of this problem's activities and days."""
    days = problem.days
    activities = {activity.id: activity for activity in problem.activities}
    names = problem.lecturer_names()

    def people(identifiers: Iterable[str]) -> str:
        return "; ".join(names[identifier] for identifier in identifiers)

    def row(placement: Placement, activity: Activity) -> tuple[str, ...]:
        return (
            f"{clock(placement.start)}–{clock(placement.end)}",
            activity.id,
            "" if activity.name == activity.id else activity.name,
            "" if activity.weeks == "every" else activity.weeks,
            "; ".join(activity.groups),
            placement.room,
            people(activity.lecturers),
            people(placement.examiners),
        )

    ordered = sorted(placements, key=lambda each: (days.index(each.day), each.start, each.room, each.id))
    heading, *lines = in_columns(
        _HEADINGS[problem.kind], [row(each, activities[each.id]) for each in ordered]
    )
    for day in days:
        if today := [line for each, line in zip(ordered, lines, strict=True) if each.day == day]:
            name = _DAY_NAMES[WEEKDAYS.index(weekday_of(day))]
            yield from (name if day in WEEKDAYS else f"{name} {day}", heading, *today, "")
