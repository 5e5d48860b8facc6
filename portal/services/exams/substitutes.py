"""What is done when a member of a panel cannot come: another examiner or another time, published at once."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date

from portal.engine import problem
from portal.engine.diary import span_of
from portal.engine.editing.draft import Draft, Hint
from portal.engine.editing.hints import cell_hints, nearest_free_times
from portal.engine.editing.panels import Replacement, replacements
from portal.engine.problem import clock
from portal.messages import Message, say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.plans import Round
from portal.models.versions import Placement, Seat, Version
from portal.services.bookings.absences import DUTY_SETTLED, Attendance, DutyKey, load_attendance
from portal.services.common.access import may_rearrange
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import current_faculty, today
from portal.services.common.transaction import transaction
from portal.services.drafts.announcing import notify_affected
from portal.services.drafts.history import note_change
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.saving import mark_published
from portal.services.exams.published import list_held_exams, list_published_exams, update_round_span
from portal.services.plans.members import name_lecturers, read_plan_lecturers, read_plan_rooms
from portal.services.plans.pinning import Pinning, list_own_pins, read_pinning, set_pinning
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import copy_version, find_draft, list_compromises

_CAUSES_SHOWN = 6


@dataclass(frozen=True)
class Substitute:
    """A lecturer who is free to take an absent examiner's seat."""

    lecturer: Lecturer
    in_field: bool
    seats: int  # this semester
    chair: Lecturer | None  # of the panel afterwards


@dataclass(frozen=True)
class OtherTime:
    """A time and room to which an exam could move."""

    at: problem.Placement
    room: Room | None
    short_notice: bool


class AbsenceOffers:
    """The substitutes and other times for an absence, by the published round and all bookings as of now."""

    def __init__(self, absence: Attendance) -> None:
        self.exam, self.leaving = absence.duty.placement, absence.lecturer
        self.for_examiner = absence.duty.role == "examiner"
        plan, code = self.exam.version.plan, self.exam.activity.code
        self._lecturers = {each.code: each for each in read_plan_lecturers(plan)}
        self._rooms = {each.code: each for each in read_plan_rooms(plan)}
        whole = read_surrounded_problem(plan.whole, decisions=self.exam.version.decisions).problem
        placements = version_to_engine(self.exam.version)
        self._current = next(each for each in placements if each.id == code)
        coming = {each.id for each in whole.activities}
        self.is_held = code not in coming
        self._whole, self._placements = whole, [each for each in placements if each.id in coming]
        self._draft = self._with_fixed(self._current.examiners)

    def _with_fixed(self, staying: tuple[str, ...]) -> Draft:
        """Builds a draft with this exam unpinned, and with only these examiners fixed, unless excluded."""
        code, whole = self._current.id, self._whole
        loosened = replace(
            whole,
            activities=tuple(
                replace(
                    each,
                    examiners=tuple(who for who in staying if who not in each.excluded),
                    seats=len(self._current.examiners),
                )
                if each.id == code
                else each
                for each in whole.activities
            ),
            pins=tuple(pin for pin in whole.pins if pin.id != code),
            previous=(),
        )
        return Draft.of(loosened, self._placements)

    def substitutes(self) -> list[Substitute]:
        """Lists the lecturers who are free to take the seat, the best first.

        A chair's seat goes to someone who may not chair only if a colleague can take over.
        """
        free = [each for each in self._replacements() if not each.hint.faults]
        terms = self._draft.index.lecturers
        if self.exam.chair is not self.leaving:
            return [self._substitute(each, self.exam.chair) for each in free]
        staying = (each for each in self.exam.lecturers_as("examiner") if each is not self.leaving)
        heir = next((each for each in staying if each.code in terms and terms[each.code].chair), None)
        chairs = [each for each in free if each.lecturer.chair]
        if chairs or (heir is None and self.leaving.code in terms and terms[self.leaving.code].chair):
            return [self._substitute(each, self._lecturers[each.lecturer.id]) for each in chairs]
        return [self._substitute(each, heir or self._lecturers[each.lecturer.id]) for each in free]

    def other_times(self) -> list[OtherTime]:
        """Lists the nearest times that suit the whole panel, the candidate and a room."""
        hints = [] if self.is_held else nearest_free_times(self._draft, self._current)
        return [self._other_time(each) for each in hints]

    def other_time(self, day: str, start: int, room: str) -> OtherTime | None:
        """Returns that very time and room if they are free, and otherwise None."""
        if self.is_held or (room not in self._rooms if self._rooms else room):
            return None
        hints = cell_hints(self._draft, self._current.id, self._current, days=[day], rooms=[room])
        free = (each for each in hints if each.placement.start == start and not each.faults)
        return next(map(self._other_time, free), None)

    def why_no_substitute(self) -> list[Message]:
        if not self._time_stands():
            return [say("The exam's own time is no longer open, so it needs another time.")]
        everyone = self._replacements()
        causes = [each.hint.faults[0].message for each in everyone if each.hint.faults][:_CAUSES_SHOWN]
        if any(not each.hint.faults for each in everyone):
            return [say("This seat is the chair's, and none of those who are free may chair."), *causes]
        return causes or [say("No other lecturer of this round may examine this student.")]

    def why_no_time(self) -> list[Message]:
        """Says what stands in the way, even in the best room, in the coming sessions with fewest faults."""
        best: dict[tuple[str, int], Hint] = {}
        index, here = self._draft.index, (self._current.day, self._current.start)
        for hint in () if self.is_held else cell_hints(self._draft, self._current.id, self._current):
            when, span = (hint.placement.day, hint.placement.start), span_of(index, hint.placement)
            if when != here and span and index.is_free("everyone", "", span):
                best[when] = min(best.get(when, hint), hint, key=lambda each: len(each.faults))
        nearly = sorted(best.values(), key=lambda each: len(each.faults))[:_CAUSES_SHOWN]
        causes = [fault.message for hint in nearly for fault in hint.faults[:1]]
        return causes or [say("The round has no other session still to come.")]

    def _time_stands(self) -> bool:
        span = span_of(self._draft.index, self._current)
        return not self.is_held and span is not None and self._draft.index.is_free("everyone", "", span)

    def _replacements(self) -> list[Replacement]:
        if not (self.for_examiner and self._time_stands()):
            return []
        staying = tuple(who for who in self._current.examiners if who != self.leaving.code)
        ranked = replacements(self._with_fixed(staying), self._current, self.leaving.code)
        return [each for each in ranked if not self._lecturers[each.lecturer.id].archived]

    def _substitute(self, found: Replacement, chair: Lecturer | None) -> Substitute:
        return Substitute(self._lecturers[found.lecturer.id], found.in_field, found.seats, chair)

    def _other_time(self, hint: Hint) -> OtherTime:
        days_ahead = (date.fromisoformat(hint.placement.day) - today()).days
        room = self._rooms.get(hint.placement.room)
        return OtherTime(hint.placement, room, days_ahead < current_faculty().notice_days)


def replace_examiner(user: User, key: DutyKey, lecturer_id: int) -> None:
    """Gives an absent examiner's seat to a substitute and publishes that. A repeat changes nothing."""
    with transaction():
        exam, place = _load_published_exam(user, key)
        seated = {seat.lecturer_id for seat in place.seats}
        if lecturer_id in seated and key.lecturer_id not in seated:
            return
        offers = _load_offers(user, key)
        chosen = next((each for each in offers.substitutes() if each.lecturer.id == lecturer_id), None)
        if chosen is None:
            raise RefusedError(say("That lecturer is no longer free for this seat. Choose again."))
        leaving = offers.leaving
        _publish_change(
            user,
            place,
            lambda each: _reseat(each, leaving, chosen),
            lambda: _fix_panel(exam, place, leaving, chosen.lecturer),
        )
        audit(user, "absence.replace", exam, leaving=leaving.label, arriving=chosen.lecturer.label)


def move_exam(user: User, key: DutyKey, day: str, start: int, room: str) -> None:
    """Moves an exam that a panel member cannot attend, and publishes that. `room` is a code.

    The old time stays closed to the lecturer, so no search brings the exam back.
    """
    with transaction():
        exam, place = _load_published_exam(user, key)
        if (place.day, place.start) == (day, start) != (key.day.isoformat(), key.start):
            return
        chosen = _load_offers(user, key).other_time(day, start, room)
        if chosen is None:
            raise RefusedError(say("That time or room is no longer free. Choose again."))

        def move(each: Placement) -> None:
            each.day, each.start, each.end, each.room = day, start, chosen.at.end, chosen.room

        _publish_change(user, place, move, lambda: _move_pins(exam, chosen))
        audit(user, "absence.move", exam, day=day, time=clock(start))


def _load_published_exam(user: User, key: DutyKey) -> tuple[Defense, Placement]:
    exam = found(db.session.get(Defense, key.activity_id))
    require(may_rearrange(user, exam))
    if place := next((each for each in list_published_exams(exam.plan) if each.activity is exam), None):
        return exam, place
    raise RefusedError(DUTY_SETTLED)


def _load_offers(user: User, key: DutyKey) -> AbsenceOffers:
    absence = load_attendance(user, key)
    if absence is None:
        raise RefusedError(DUTY_SETTLED)
    if not absence.is_away:
        raise RefusedError(say("{name} is coming after all.", name=absence.lecturer.label))
    return AbsenceOffers(absence)


def _publish_change(
    user: User,
    place: Placement,
    change: Callable[[Placement], None],
    decide: Callable[[], Callable[[Pinning], Pinning]],
) -> None:
    """Publishes a change to one placement. An open draft gets it too, or publishing that would undo it.

    `decide` stores it with the exam, where it outlasts every version, and says what it does to their pinning.
    """
    published, plan, exam = place.version, place.version.plan, place.activity
    assert isinstance(plan, Round)
    successor, draft = copy_version(published), find_draft(plan.whole)
    pinnings = {each: read_pinning(each, exam) for each in (successor, draft) if each}
    repin = decide()
    for version, pinning in pinnings.items():
        for each in version.placements:
            if each.activity is exam:
                change(each)
        set_pinning(version, exam, repin(pinning))
        _recount(version, plan)
    if draft:
        note_change(
            user, draft, say("settle an absence at the exam of {student}.", student=place.activity.label)
        )
    notify_affected(plan, published, successor)
    mark_published(successor, published)
    update_round_span(plan)


def _recount(version: Version, plan: Round) -> None:
    """Works out an edited version's cost and compromises again, leaving out the cost of moves."""
    held = {each.activity.code for each in list_held_exams(plan)}
    verdict = read_surrounded_problem(plan.whole, decisions=version.decisions).judge(
        [each for each in version_to_engine(version) if each.id not in held]
    )
    version.cost = verdict.cost - sum(each.cost for each in verdict.violations if each.rule == "moves")
    version.compromises = [each for each in list_compromises(verdict) if each["rule"] != "moves"]
    version.optimal, version.bound, version.ending = False, None, "edited"


def _reseat(place: Placement, leaving: Lecturer, arriving: Substitute) -> None:
    """Gives the leaving examiner's seat to the substitute, and passes on the chair if it was theirs.

    A draft may have another panel. If that lacks the one who is now fixed, publishing refuses it.
    """
    seated = place.lecturers_as("supervisor", "examiner")
    if leaving not in seated or arriving.lecturer in seated:
        return
    chair = place.chair
    if chair is leaving:
        chair = arriving.chair if arriving.chair in seated and arriving.chair is not leaving else None
        chair = chair or arriving.lecturer
    new = Seat(lecturer=arriving.lecturer, role="examiner")
    place.seats = [seat for seat in place.seats if seat.lecturer is not leaving] + [new]
    for seat in place.seats:
        seat.chairs = seat.lecturer is chair


def _fix_panel(
    exam: Defense, place: Placement, leaving: Lecturer, arriving: Lecturer
) -> Callable[[Pinning], Pinning]:
    """Excludes the leaving examiner from the exam and fixes the arriving one, for later searches too."""
    sitting = [each.code for each in place.lecturers_as("examiner")]

    def fix(codes: Iterable[str]) -> list[str]:
        others = (who for who in codes if who not in (leaving.code, arriving.code))
        return [arriving.code, *sorted(others, key=lambda who: who not in sitting)][: exam.seats]

    def swap(codes: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(arriving.code if who == leaving.code else who for who in codes))

    named = {each.code: each for each in (*exam.lecturers_as("examiner"), arriving)}
    fixed, excluded = [named[who] for who in fix(named)], exam.lecturers_as("excluded")
    name_lecturers(exam, {"examiner": fixed, "excluded": [*excluded, leaving]})
    exam.examiners_by_hand = True
    if leaving not in excluded:
        next(each for each in exam.lecturers if each.lecturer is leaving).was_absent = True
    for pin in list_own_pins(exam):
        pin.examiners = swap(pin.examiners)
    return lambda pinning: {
        "pins": [[*pin[:3], swap(pin[3])] for pin in pinning["pins"]],
        "examiners": fix(pinning["examiners"]),
    }


def _move_pins(exam: Defense, to: OtherTime) -> Callable[[Pinning], Pinning]:
    at = to.at
    for pin in list_own_pins(exam):
        pin.day, pin.start, pin.room = at.day, at.start, to.room if pin.room else None
    return lambda pinning: (
        pinning
        | {"pins": [[at.day, at.start, room and at.room, panel] for _, _, room, panel in pinning["pins"]]}
    )
