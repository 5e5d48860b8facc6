"""Compares two versions, and tells those whom a new one affects, and nobody else, what has changed."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from portal import page_paths
from portal.engine.problem import clock
from portal.messages import Day, Message, Value, as_message, say, series
from portal.models.activities import Defense
from portal.models.faculty import Lecturer, Room, Student
from portal.models.plans import Plan
from portal.models.versions import Placement, Version
from portal.services.bookings.consequences import join_changes
from portal.services.bookings.in_force import list_displaced
from portal.services.bookings.published import read_parties
from portal.services.common.notices import notify
from portal.services.plans.differences import Aspect, PlacementChange, diff_placements, diff_versions
from portal.services.plans.kinds import kind_of

Person = Lecturer | Student


def notify_affected(plan: Plan, old: Version | None, new: Version) -> None:
    """Sends each affected person one notice. Call it anywhere in the transaction that publishes `new`."""
    if old is None:
        for person, changes in _group_by_person(plan, diff_versions(None, new)).items():
            notify(person, kind_of(plan).announce_first(plan, person, changes[0].latest), page_paths.AGENDA)
        return
    replaced = list_displaced(new) if new.holds_from else [old]
    for person, changes in _gather_news(plan, replaced, new).items():
        told = join_changes((_describe_change(change, person) for change in changes), len(changes))
        news = say("“{plan}” has changed. {changes}", plan=plan.name, changes=told)
        if new.holds_from:
            news = say("{news} This holds from {day}.", news=news, day=Day(new.holds_from.isoformat()))
        notify(person, news, page_paths.AGENDA)


def _gather_news(plan: Plan, replaced: list[Version], new: Version) -> dict[Person, list[PlacementChange]]:
    """Gathers each person's changes. A class is compared with the latest version that differs."""
    news: dict[Person, list[PlacementChange]] = defaultdict(list)
    for old in replaced:
        for person, changes in _group_by_person(plan, diff_versions(old, new)).items():
            told = {each.activity for each in news[person]}
            news[person] += [each for each in changes if each.activity not in told]
    return news


def _group_by_person(plan: Plan, changes: list[PlacementChange]) -> dict[Person, list[PlacementChange]]:
    parties = read_parties(plan, (at for change in changes for at in change.sides))
    affected: dict[Person, list[PlacementChange]] = defaultdict(list)
    for change in changes:
        for party in dict.fromkeys(party for at in change.sides for party in parties[at]):
            if not isinstance(party, Room):
                affected[party].append(change)
    return affected


def describe_place(at: Placement, aspects: Collection[Aspect] = ()) -> Message:
    """Words a placement's time and room, and its people too where `aspects` says that those changed."""
    parts: list[Value] = [Day(at.day), f"{clock(at.start)}\N{EN DASH}{clock(at.end)}"]
    if at.weeks != "every":
        parts.append(say("odd weeks") if at.weeks == "odd" else say("even weeks"))
    if at.room:
        parts.append(at.room.label)
    if "panel" in aspects and at.seats:
        parts.append(say("with {who}", who=series((seat.lecturer.label for seat in at.seats), "; ")))
    if "chair" in aspects and at.chair:
        parts.append(say("chaired by {who}", who=at.chair.label))
    return as_message(series(parts))


def _attends(person: Person, at: Placement) -> bool:
    """Whether the person is at the placement. A student belongs to the activity, so always is."""
    return isinstance(person, Student) or any(seat.lecturer is person for seat in at.seats)


def _describe_change(change: PlacementChange, person: Person) -> Message:
    return as_message(
        series([_describe_own_change(change, person), *_describe_turnover(change, person)], " ")
    )


def _describe_turnover(change: PlacementChange, reader: Person) -> Iterator[Message]:
    """Says which lecturers have left and which have joined, other than the reader."""
    if not (change.old and change.new):
        return
    before, after = ([seat.lecturer for seat in side.seats] for side in change.sides)
    if left := [each.label for each in before if each not in after and each is not reader]:
        yield say("No longer taking part: {who}.", who=series(left, "; "))
    if joined := [each.label for each in after if each not in before and each is not reader]:
        yield say("Now taking part: {who}.", who=series(joined, "; "))


def _describe_own_change(change: PlacementChange, person: Person) -> Message:
    old, new, activity = change.old, change.new, change.activity
    what: Value = activity.label
    if isinstance(activity, Defense):
        what = say("The exam of {student}", student=activity.label)
    if new is None:
        return say("{what} on {old} is no longer scheduled.", what=what, old=describe_place(change.latest))
    if old is None or not _attends(person, old):
        role: list[Aspect] = ["chair"] if new.chair is person else []
        return say("{what} is new for you: {new}.", what=what, new=describe_place(new, role))
    if not _attends(person, new):
        return say("{what} on {old} no longer needs you.", what=what, old=describe_place(old))
    before, after = (describe_place(each, change.aspects) for each in (old, new))
    return say("{what} was: {old}. It is now: {new}.", what=what, old=before, new=after)


@dataclass(frozen=True)
class VersionComparison:
    changes: list[PlacementChange]
    lecturers: list[Lecturer]
    students: list[Student]


def compare_versions(old: Version, new: Version) -> VersionComparison:
    """Lists what changed and whom it affects. A programme's draft is compared on its own classes only."""
    part = new.programme_id or old.programme_id
    before, after = (
        [each for each in version.placements if part in (None, each.activity.programme_id)]
        for version in (old, new)
    )
    changes = diff_placements(before, after)
    people = sorted(_group_by_person(old.plan, changes), key=lambda person: person.label.casefold())
    return VersionComparison(
        changes,
        [each for each in people if isinstance(each, Lecturer)],
        [each for each in people if isinstance(each, Student)],
    )
