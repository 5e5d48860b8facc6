"""Which grids a schedule has, and what their cells say. Time runs down; days or rooms run across."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from portal.documents.excel.printout import Meeting, Names, Printout, Subject, Voice
from portal.documents.grid_rows import row_spans
from portal.engine.problem import WEEKDAYS, clock
from portal.messages import Day, Value, say, series

WEEKS: Mapping[str, Value] = {"every": "", "odd": say("odd weeks"), "even": say("even weeks")}
_MOST_NAMED = 6  # of those left out, on one page


@dataclass(frozen=True)
class Card:
    start: int
    end: int
    name: str
    details: str
    colour: int


@dataclass(frozen=True)
class Grid:
    """Of one day, room, lecturer or group."""

    heading: str
    subheading: str
    columns: Sequence[tuple[str, Sequence[Card]]]
    slots: frozenset[tuple[int, int]]


class Grids:
    def __init__(self, printout: Printout, voice: Voice) -> None:
        self.printout, self.voice, self.days = printout, voice, printout.days
        categories = sorted({_category(each.subject) for each in printout.meetings})
        self._colours = {name: index for index, name in enumerate(categories)}

    def by_sheet(self) -> dict[str, list[Grid]]:
        """A round has no groups, and not every timetable has rooms."""
        sheets = {
            self.voice(say("By day")): self._by_day(),
            self.voice(say("By room")): self._per("room", lambda each: each.room),
            self.voice(say("By lecturer")): self._per(
                "lecturer", lambda each: {**each.subject.lecturers, **each.examiners}
            ),
            self.voice(say("By group")): self._per(
                "group", lambda each: {group: group for group in each.subject.groups}
            ),
        }
        return {name: grids for name, each in sheets.items() if (grids := list(each))}

    def _by_day(self) -> Iterator[Grid]:
        for day in self.days:
            if meetings := [each for each in self.printout.meetings if each.day == day]:
                rooms = _shared_out(meetings, lambda each: each.room or {"": "–"})
                columns = [(name, self._cards(own, "room")) for _, name, own in rooms]
                yield Grid(self.voice(Day(day)), self._subheading([]), columns, self._slots([day]))

    def _per(self, kind: str, owners: Callable[[Meeting], Names]) -> Iterator[Grid]:
        missing: dict[str, list[Subject]] = defaultdict(list)
        for subject, _ in self.printout.left_out:
            for code in owners(Meeting(subject, "", 0, 0, {}, {})):
                missing[code].append(subject)
        for code, name, own in _shared_out(self.printout.meetings, owners):
            on_day = {day: [each for each in own if each.day == day] for day in self.days}
            # A week keeps its free days. A round can be a month long.
            days = [day for day in self.days if on_day[day] or day in WEEKDAYS]
            columns = [(self.voice(Day(day)), self._cards(on_day[day], kind)) for day in days]
            yield Grid(name, self._subheading(missing[code]), columns, self._slots(days))

    def _subheading(self, missing: Sequence[Subject]) -> str:
        names = [each.name for each in missing[:_MOST_NAMED]] + ["…"] * (len(missing) > _MOST_NAMED)
        warning = [say("Without a place: {names}", names=series(names, "; "))] if names else []
        return self.voice(series([self.printout.title, *warning], "\n"))

    def _slots(self, days: Sequence[str]) -> frozenset[tuple[int, int]]:
        return frozenset(
            row_spans({(slot.start, slot.end) for slot in self.printout.slots if slot.day in days})
        )

    def _cards(self, meetings: Iterable[Meeting], kind: str) -> list[Card]:
        return [
            Card(
                each.start,
                each.end,
                each.subject.name,
                "\n".join(filter(None, self._details(each, kind))),
                self._colours[_category(each.subject)],
            )
            for each in meetings
        ]

    def _details(self, meeting: Meeting, kind: str) -> Iterator[str]:
        """Less what the page's or the column's heading says already."""
        subject, voice = meeting.subject, self.voice
        hours = f"{clock(meeting.start)}–{clock(meeting.end)}"
        yield _joined(
            hours, voice(WEEKS[meeting.weeks]).upper(), *(meeting.room.values() if kind != "room" else ())
        )
        if self.printout.kind == "timetable":
            groups = subject.groups if kind != "group" or len(subject.groups) > 1 else ()
            team = subject.lecturers if kind != "lecturer" or len(subject.lecturers) > 1 else {}
            yield _joined(", ".join(groups), "; ".join(team.values()))
            return
        yield _joined(
            subject.student if subject.student != subject.name else "", subject.stage, subject.programme
        )
        for role, names in panel_of(meeting, voice).items():
            yield f"{role}: {names}" if names else ""


def panel_of(meeting: Meeting, voice: Voice) -> Mapping[str, str]:
    others = [name for code, name in meeting.examiners.items() if code != meeting.chair]
    return {
        voice(say("Supervisors")): "; ".join(meeting.subject.lecturers.values()),
        voice(say("Chair")): meeting.examiners.get(meeting.chair, ""),
        voice(say("Examiners")): "; ".join(others),
    }


def _category(subject: Subject) -> str:
    return subject.stage or subject.programme


def _joined(*parts: str) -> str:
    return " · ".join(filter(None, parts))


def _shared_out(
    meetings: Iterable[Meeting], owners: Callable[[Meeting], Names]
) -> list[tuple[str, str, list[Meeting]]]:
    """Each owner's identifier, name and meetings, in order of name: room 2 comes before room 10."""
    owned: dict[tuple[str, str], list[Meeting]] = defaultdict(list)
    for meeting in meetings:
        for owner in owners(meeting).items():
            owned[owner].append(meeting)
    bearers = Counter(name for _, name in owned)
    shares = [
        (code, f"{name} ({code})" if bearers[name] > 1 else name, own) for (code, name), own in owned.items()
    ]
    return sorted(shares, key=lambda each: re.sub(r"\d+", lambda n: n[0].zfill(20), each[1].casefold()))
