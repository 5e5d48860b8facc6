"""What a save does to that which is published or past: its user is asked first, and those affected are told.

A service makes its change inside `watching_agendas`, and words anything else with `note_consequence`. A view
that wants its user asked calls the service inside `asking`.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations, islice

from sqlalchemy import ColumnElement

from portal import page_paths
from portal.engine.problem import clock
from portal.messages import Day, Message, Series, Value, say, series
from portal.models.activities import Activity
from portal.models.database import db
from portal.models.faculty import Lecturer, Room, Student
from portal.models.plans import Plan
from portal.models.sections import PastAttendance
from portal.models.versions import Placement
from portal.services.bookings.agenda import list_published_duties
from portal.services.bookings.published import read_parties
from portal.services.common.dates import read_holidays
from portal.services.common.faculty import get_time_zone, now, today
from portal.services.common.notices import notify
from portal.services.common.transaction import transaction
from portal.settings import TIME_ZONES

Person = Lecturer | Student
_NOTED, _WATCHING = "consequences", "watching agendas"
_MOST_NAMED = 8  # names in a sentence, and sentences in a notice


class UnconfirmedError(Exception):
    """A save that was undone, because its user has not yet agreed to exactly these consequences."""

    def __init__(self, consequences: Sequence[Message], fingerprint: str) -> None:
        self.consequences, self.fingerprint = consequences, fingerprint
        super().__init__(" ".join(map(str, consequences)))


@contextmanager
def collecting_consequences() -> Iterator[list[Message]]:
    """Opens a transaction, and fills a list with the consequences that are noted in it."""
    outer = db.session.info.get(_NOTED)
    noted = db.session.info[_NOTED] = list[Message]()
    try:
        with transaction():
            yield noted
    finally:
        db.session.info[_NOTED] = outer
    if outer is not None:
        outer += noted


@contextmanager
def asking(agreed: str | None) -> Iterator[None]:
    """Undoes the block and raises `UnconfirmedError` if it has consequences of another fingerprint.

    With None for `agreed`, nobody is asked.
    """
    with collecting_consequences() as noted:
        yield
        fingerprint = hashlib.sha256(repr(noted).encode()).hexdigest()[:32]
        if noted and agreed not in (None, fingerprint):
            raise UnconfirmedError(noted, fingerprint)


def note_consequence(*consequences: Message) -> None:
    """Adds to what the user is asked about. Word it as not yet done, and with no id of a new row."""
    if (noted := db.session.info.get(_NOTED)) is not None:
        noted += consequences


def name_some(names: Iterable[Value]) -> Series:
    """Lists the first few, and counts the rest."""
    every = list(names)
    rest = len(every) - _MOST_NAMED
    return series([*every[:_MOST_NAMED], *([say("and {count} more", count=rest)] if rest > 0 else [])], "; ")


def join_changes(sentences: Iterable[Message], total: int) -> Series:
    """Joins the first few of a person's `total` changes for a notice, and counts the rest."""
    told = list(islice(sentences, _MOST_NAMED))
    if untold := total - len(told):
        told.append(say("Further changes, which your agenda shows: {count}.", count=untold))
    return series(told, " ")


def is_placed_in(plan: Plan) -> ColumnElement[bool]:
    return Placement.activity.has(plan_id=plan.id)


def is_in_unfinished_plan() -> ColumnElement[bool]:
    return Placement.activity.has(Activity.plan.has(Plan.last_day >= today()))


def list_coming(which: ColumnElement[bool], where: Callable[[Placement], bool]) -> list[Value]:
    """Names the published classes and exams still to come `where` that holds. `which` narrows the search."""
    current, duties = now(), list_published_duties(is_in_unfinished_plan(), which)
    coming = (each.placement for each in duties if each.starts_at > current and not each.is_off)
    return [_name_activity(each) for each in dict.fromkeys(at.activity for at in coming if where(at))]


@contextmanager
def watching_agendas(*which: ColumnElement[bool], on: Collection[date] | None = None) -> Iterator[None]:
    """Notes what the block changes in agendas, and sends one notice to each person whose future changed.

    To stay quick it watches only the placements that match `which`, perhaps only `on` some dates. Inside
    another watch it leaves all to that one. A student who joins or leaves a class keeps their past weeks.
    """
    with transaction():
        if db.session.info.get(_WATCHING):
            yield
            return
        before = _read_entries(which, on)
        db.session.info[_WATCHING] = True
        try:
            yield
        finally:
            db.session.info[_WATCHING] = False
        db.session.flush()
        _report(before, _read_entries(which, on))


@dataclass(frozen=True)
class _Entry:
    """What agendas say of one meeting or exam on one date."""

    activity: Activity
    what: Value
    has_begun: bool
    takes_place: bool
    people: frozenset[Person]
    plan: str
    zone: str
    room: str
    link: str
    holiday: str
    parity: int | None  # of its semester's first week, if it meets in odd or even weeks only

    @property
    def attending(self) -> frozenset[Person]:
        return self.people if self.takes_place else frozenset()


_Key = tuple[date, int, int, int, bool]  # its date, start, end and activity, and whether it is a make-up


def _read_entries(which: Sequence[ColumnElement[bool]], on: Collection[date] | None) -> dict[_Key, _Entry]:
    if not (duties := list_published_duties(*which, on=on)):
        return {}
    placements: dict[Plan, set[Placement]] = defaultdict(set)
    for duty in duties:
        placements[duty.placement.activity.plan].add(duty.placement)
    people = {
        at: frozenset(each for each in parties if not isinstance(each, Room))
        for plan, own in placements.items()
        for at, parties in read_parties(plan, own).items()
    }
    zones = {plan.id: (plan.name, get_time_zone(plan)) for plan in placements}
    holidays, current, entries = read_holidays(duties[0].day, duties[-1].day), now(), {}
    for duty in duties:
        at = duty.placement
        entries[duty.day, at.start, at.end, at.activity_id, duty.is_make_up] = _Entry(
            at.activity,
            _name_activity(at.activity),
            duty.starts_at <= current,
            not duty.is_off,
            people[at],
            *zones[at.activity.plan_id],
            *((at.room.label, at.room.link) if at.room else ("", "")),
            holidays.get(duty.day, ""),
            None if at.weeks == "every" else (at.activity.plan.first_day.toordinal() - 1) // 7 % 2,
        )
    return entries


def _name_activity(activity: Activity) -> Value:
    return say("The exam of {student}", student=activity.label) if activity.student else activity.label


@dataclass
class _Change:
    """One difference between two agendas, on all the dates that have it."""

    sentence: Message  # which may leave `days` and `who` to be filled in
    is_urgent: bool  # a clash or an exam, which comes first, since a long list is folded
    days: dict[date, None] = field(default_factory=dict)
    people: set[Person] = field(default_factory=set)

    def describe(self, people: Iterable[Person]) -> Message:
        open_values: dict[str, Value] = {
            "days": name_some(Day(day.isoformat()) for day in self.days),
            "first": Day(min(self.days).isoformat()),
            "who": name_some(sorted(each.label for each in people)),
        }
        used = {name: value for name, value in open_values.items() if f"{{{name}}}" in self.sentence.template}
        return Message(self.sentence.template, {**self.sentence.values, **used})


def _report(before: dict[_Key, _Entry], after: dict[_Key, _Entry]) -> None:
    changes: dict[str, _Change] = {}
    past: dict[_Key, tuple[_Entry | None, _Entry | None]] = {}
    gained: dict[_Key, frozenset[Person]] = {}

    def add(sentence: Message, day: date, people: frozenset[Person], *, is_urgent: bool) -> None:
        change = changes.setdefault(repr(sentence), _Change(sentence, is_urgent))
        change.days[day] = None
        change.people |= people

    for key in sorted(before.keys() | after.keys()):
        old, new = before.get(key), after.get(key)
        if old == new or not (entry := new or old):
            continue
        if entry.has_begun:
            past[key] = old, new
        elif new or not (entry.activity.student and entry.activity.archived):  # cancelling tells by itself
            for sentence, people in _compare(entry, old, new, clock(key[1])):
                add(sentence, key[0], people, is_urgent=bool(entry.activity.student))
            if new and (newcomers := new.attending - (old.attending if old else frozenset())):
                gained[key] = newcomers
    for clash in _find_clashes(gained):
        add(*clash, is_urgent=True)
    ordered = sorted(changes.values(), key=lambda each: not each.is_urgent)
    _keep_attendance(past.values())
    note_consequence(*_describe_flips(before, after), *_describe_past(past))
    note_consequence(*(each.describe(each.people) for each in ordered))
    _tell(ordered)


def _find_clashes(gained: dict[_Key, frozenset[Person]]) -> Iterator[tuple[Message, date, frozenset[Person]]]:
    """Finds who gains a meeting at an hour that they have taken."""
    if not gained:
        return
    entries = _read_entries((), {key[0] for key in gained})
    by_day: dict[date, list[_Key]] = defaultdict(list)
    for key in sorted(entries):
        by_day[key[0]].append(key)
    for keys in by_day.values():
        for one, other in combinations(keys, 2):
            if other[1] >= one[2] or not (one in gained or other in gained):
                continue
            newcomers = gained.get(one, frozenset()) | gained.get(other, frozenset())
            if twice := newcomers & entries[one].attending & entries[other].attending:
                names = {"what": entries[one].what, "other": entries[other].what}
                yield say("From {first}, {what} clashes with {other} for {who}.", **names), one[0], twice


def _keep_attendance(past: Iterable[tuple[_Entry | None, _Entry | None]]) -> None:
    """Stores who had a class until now, since its students are otherwise read from today's groups."""
    changed = {
        (new.activity.id, person.id, person in old.people)
        for old, new in past
        if old and new and not new.activity.student
        for person in old.people ^ new.people
        if isinstance(person, Student)
    }
    current = now()
    db.session.add_all(
        PastAttendance(class_id=class_id, student_id=student_id, took=took, until=current)
        for class_id, student_id, took in sorted(changed)
    )


def _describe_flips(before: dict[_Key, _Entry], after: dict[_Key, _Entry]) -> Iterator[Message]:
    """Words that a new first day turns odd weeks into even ones."""
    was = {each.activity: each.parity for each in before.values() if each.parity is not None}
    flipped = {
        each.activity: each.what
        for each in after.values()
        if each.parity is not None and was.get(each.activity, each.parity) != each.parity
    }
    if any(each.has_begun and each.activity in flipped for each in (*before.values(), *after.values())):
        yield say(
            "Odd and even weeks change places, in past weeks too. Agendas will no longer show "
            "the dates on which these classes met: {classes}.",
            classes=name_some(flipped.values()),
        )
    elif flipped:
        yield say("Odd and even weeks change places for: {classes}.", classes=name_some(flipped.values()))


def _describe_past(past: dict[_Key, tuple[_Entry | None, _Entry | None]]) -> Iterator[Message]:
    """Words how the past is told differently. New names and links do not count."""
    zones = {
        key: [each.zone if each and each.takes_place else "" for each in pair] for key, pair in past.items()
    }
    changed = {key: zone for key, (was, zone) in zones.items() if was != zone}
    for sentence, days in (
        (
            say("This rewrites the past. Meetings and exams that leave agendas: {count}, {span}."),
            [key[0] for key, zone in changed.items() if not zone],
        ),
        (
            say("This rewrites the past. Meetings and exams that appear or shift: {count}, {span}."),
            [key[0] for key, zone in changed.items() if zone],
        ),
    ):
        if days:
            span = series((Day(day.isoformat()) for day in sorted({days[0], days[-1]})), " \N{EN DASH} ")
            yield Message(sentence.template, {"count": len(days), "span": span})


def _compare(
    entry: _Entry, old: _Entry | None, new: _Entry | None, time: str
) -> Iterator[tuple[Message, frozenset[Person]]]:
    """Yields each difference on one date, with the people whom it concerns."""
    what, holiday = entry.what, entry.holiday
    if not (old and old.takes_place):
        if new and new.takes_place:
            yield say("{what} at {time} now takes place on {days}.", what=what, time=time), new.people
    elif new and new.holiday and not new.takes_place:
        yield say("{what} does not meet on {days}: {holiday}.", what=what, holiday=holiday), old.people
    elif not (new and new.takes_place):
        yield say("{what} at {time} no longer takes place on {days}.", what=what, time=time), old.people
    else:
        if joining := new.people - old.people:
            yield say("From {first}, {what} is on the agenda of {who}.", what=what), joining
        if leaving := old.people - new.people:
            yield say("From {first}, {what} is no longer on the agenda of {who}.", what=what), leaving
        for sentence in _compare_details(old, new):
            yield sentence, old.people & new.people


def _compare_details(old: _Entry, new: _Entry) -> Iterator[Message]:
    what = new.what
    if old.zone != new.zone:
        was, zone = (TIME_ZONES.get(each.zone, each.zone) for each in (old, new))
        yield say("The times of “{plan}” are now in {zone}, not {was}.", plan=new.plan, zone=zone, was=was)
    if old.what != what and not new.activity.student:
        yield say("{was} is now called {what}.", was=old.what, what=what)
    if old.room != new.room:
        yield say("{what}: the room is now {room}, not {was}.", what=what, room=new.room, was=old.room)
    if old.link != new.link and new.link:
        yield say("{what}: the online link is now {link}", what=what, link=new.link)
    elif old.link != new.link:
        yield say("{what} no longer has an online link.", what=what)
    if new.holiday and not old.holiday:
        yield say(
            "{what} on {days} now falls on a holiday, {holiday}. It stands until the office moves it.",
            what=what,
            holiday=new.holiday,
        )
    elif old.holiday and not new.holiday:
        yield say("{what} on {days} no longer falls on a holiday.", what=what)


def _tell(changes: Iterable[_Change]) -> None:
    own: dict[Person, list[_Change]] = defaultdict(list)
    for change in changes:
        for person in change.people:
            own[person].append(change)
    for person, theirs in own.items():
        news = join_changes((each.describe([person]) for each in theirs), len(theirs))
        notify(person, say("Your agenda has changed. {changes}", changes=news), page_paths.AGENDA)
    if own:
        students = sum(isinstance(each, Student) for each in own)
        told = say(
            "Lecturers who will be told: {lecturers}. Students: {students}.",
            lecturers=len(own) - students,
            students=students,
        )
        note_consequence(told)
