"""The question "what would let more fit?": finding fixes, trying each in a dry run, and accepting one.

A fix is offered only if its schedule holds on the stored data too: a new day brings classes and holidays of
which the problem knew nothing. An answer is shown only while the fingerprint of its situation matches.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import timedelta
from typing import Any, assert_never, get_args

from sqlalchemy import select

from portal.engine import problem
from portal.engine import problem as engine
from portal.engine.explain import fix_kinds as kinds
from portal.engine.explain.fix_kinds import AddRoom, AddSlot, AllowRoom, Fix, FreeTime, OpenSeat, RaiseLimit
from portal.engine.explain.fixes import ProvenFix, find_fixes
from portal.engine.problem import WEEKDAYS, Placement, Problem, clock, weekday_of
from portal.engine.schedule import PinsCannotHoldError
from portal.engine.solve import Options, prepare, solve
from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.activities import Activity, AllowedRoom, Defense
from portal.models.availability import Availability
from portal.models.database import db
from portal.models.faculty import Lecturer, Room
from portal.models.jobs import FIXES, Job
from portal.models.plans import Plan, PlanPart
from portal.services.common import access
from portal.services.common.access import may_generate
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.notices import notify
from portal.services.common.transaction import dry_run, transaction
from portal.services.drafts.jobs import queue_job, read_jobs
from portal.services.drafts.problems import read_surrounded_problem
from portal.services.drafts.search import Search
from portal.services.plans.kinds import kind_of
from portal.services.plans.members import name_lecturers, read_plan_rooms, set_lecturer_terms, set_room_terms
from portal.services.plans.pinning import read_pinning, set_pinning
from portal.services.plans.placements import placements_from_json
from portal.services.plans.stand_ins import SurroundedProblem
from portal.services.plans.versions import find_draft
from portal.services.records.editing import add_record
from portal.services.scheduling.generating import request_draft
from portal.services.scheduling.why import Situation, read_job_situation, read_situation, take_back_carried

_KINDS = {kind.__name__: kind for kind in get_args(Fix)}
_SECONDS, _SECONDS_TO_RETRY = 15, 3
_MOST_OFFERED, _MOST_ROOMS = 8, 5
_MARGIN = timedelta(weeks=4)  # a round may still gain days


@dataclass(frozen=True)
class FixOffer:
    """A fix that has been tried on the stored data, and how many more it places."""

    fix: Fix
    message: Message
    gain: int
    placements: tuple[Placement, ...]  # a valid schedule once the fix is made
    rooms: tuple[int, ...] = ()  # ids of the faculty's unused rooms that would do as the added one

    @property
    def adds_room(self) -> bool:
        return isinstance(self.fix, AddRoom)

    @property
    def asks_lecturer(self) -> bool:
        return isinstance(self.fix, FreeTime | RaiseLimit)

    def placements_with(self, room_code: str) -> tuple[Placement, ...]:
        """Gives the placements with this code for the added room, which has had no name so far."""
        if not isinstance(self.fix, AddRoom):
            return self.placements
        nameless = self.fix.room.id
        return tuple(
            replace(each, room=room_code) if each.room == nameless else each for each in self.placements
        )

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"kind": type(self.fix).__name__, "message": self.message.to_json()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "FixOffer":
        kind, values = _KINDS[data["kind"]], dict(data["fix"])
        if kind is AddRoom:
            values["room"] = problem.Room(**values["room"] | {"programmes": ()})
        if kind is AddSlot:
            values["days"] = tuple(values["days"])
        placements = placements_from_json(data["placements"])
        return cls(
            kind(**values), Message.from_json(data["message"]), data["gain"], placements, tuple(data["rooms"])
        )


def ask_for_fixes(user: User, part: PlanPart) -> Job | None:
    require(may_generate(user, part))
    return queue_job(user, part.plan, FIXES, part.topic, programme=part.programme_id)


def find_fixes_job(part: PlanPart) -> Job | None:
    return read_jobs(part.plan, FIXES).get(part.topic)


def look_for_fixes(job: Job, search: Search) -> dict[str, Any] | None:
    """Runs the job that finds fixes and tries each. It offers those that still gain, the best first."""
    situation = read_job_situation(job)
    if not situation.verdict.missing:
        raise RefusedError(say("Nothing waits for a place in this schedule any more."))
    problem, placements = _with_holidays_ahead(situation), situation.surrounded.whole(situation.placements)
    search.leave_database()
    prepare()
    found = find_fixes(problem, placements, _SECONDS, search.should_stop)
    tried = (_try_fix(job.user, situation, each, search) for each in found[:_MOST_OFFERED])
    offers = sorted((each for each in tried if each.gain > 0), key=lambda each: -each.gain)
    if search.should_stop() and not offers:
        return None
    return {"fingerprint": situation.fingerprint, "offers": [each.to_json() for each in offers]}


def _with_holidays_ahead(situation: Situation) -> Problem:
    """Closes the holidays just after the plan, so that a day which a round gains is none of them."""
    plan, problem = situation.part.plan, situation.surrounded.problem
    holidays = kind_of(plan).find_closed_days(plan.last_day + timedelta(days=1), plan.last_day + _MARGIN)
    rows = (engine.Availability("everyone", "*", None, (day.isoformat(),), firm=True) for day in holidays)
    return replace(problem, availability=(*problem.availability, *rows))


def _try_fix(user: User, situation: Situation, proven: ProvenFix, search: Search) -> FixOffer:
    """Tries a fix on the stored data, since a new day has classes and exams unknown to the problem."""
    promised = situation.surrounded.own_placements(proven.placements)
    surrounded = _read_fixed_problem(user, situation, proven.fix)
    placements = (
        _solve_again(situation, surrounded, search) if surrounded.judge(promised).faults else promised
    )
    offer = FixOffer(proven.fix, proven.message, proven.gain + len(placements) - len(promised), placements)
    if not isinstance(offer.fix, AddRoom):
        return offer
    will_do = (
        room.id
        for room in _list_unused_rooms(situation.part.plan, offer.fix)
        if not _read_fixed_problem(user, situation, offer.fix, room)
        .judge(offer.placements_with(room.code))
        .faults
    )
    return replace(offer, rooms=tuple(will_do))


def _solve_again(
    situation: Situation, surrounded: SurroundedProblem, search: Search
) -> tuple[Placement, ...]:
    options = Options(_SECONDS_TO_RETRY, first=True, start=surrounded.whole(situation.placements))
    try:
        schedule = solve(surrounded.problem, options, should_stop=search.should_stop)
    except PinsCannotHoldError:
        return ()
    return surrounded.own_placements(schedule.placements)


def _list_unused_rooms(plan: Plan, fix: AddRoom) -> list[Room]:
    used = read_plan_rooms(plan)
    rooms = db.session.scalars(select(Room).where(~Room.archived).order_by(Room.code))
    return [each for each in rooms if each not in used and fix.room.kind in ("", each.kind)][:_MOST_ROOMS]


def _read_fixed_problem(
    user: User, situation: Situation, fix: Fix, room: Room | None = None
) -> SurroundedProblem:
    with dry_run():
        take_back_carried(user, situation)
        if isinstance(fix, AddRoom) and room is None:
            room = Room(code=fix.room.id, kind=fix.room.kind, capacity=fix.room.capacity)
            db.session.add(room)
            db.session.flush()
        _apply_fix(situation.part.plan, fix, room)
        return read_surrounded_problem(situation.part, avoid_exams=situation.avoids_exams)


@dataclass(frozen=True)
class FoundFixes:
    job: Job | None
    is_outdated: bool
    offers: list[tuple[FixOffer, bool]]  # each with whether this user may accept it


def load_fixes(user: User, part: PlanPart) -> FoundFixes:
    """Loads the last search for fixes, with its offers unless they are outdated."""
    require(access.may_generate(user, part))
    job = find_fixes_job(part)
    if not (job and job.answer):
        return FoundFixes(job, False, [])
    if read_situation(part).outdates(job):
        return FoundFixes(job, True, [])
    offers = [FixOffer.from_json(each) for each in job.answer["offers"]]
    return FoundFixes(job, False, [(each, _may_accept(user, part, each)) for each in offers])


def load_fix_offer(user: User, part: PlanPart, which: tuple[int, int]) -> FixOffer:
    """Loads a fix that the user may accept. `which` is the job's id, and the fix's place in its answer."""
    fixes = load_fixes(user, part)
    if not fixes.job or fixes.job.id != which[0] or which[1] >= len(fixes.offers):
        raise RefusedError(
            say("The schedule or its data has changed since this fix was found. Look for fixes again.")
        )
    offer, allowed = fixes.offers[which[1]]
    require(allowed)
    return offer


def list_fix_rooms(offer: FixOffer) -> Sequence[Room]:
    return db.session.scalars(
        select(Room).where(Room.id.in_(offer.rooms), ~Room.archived).order_by(Room.code)
    ).all()


def accept_fix(
    user: User,
    part: PlanPart,
    which: tuple[int, int],
    room: int | Mapping[str, str] = 0,
) -> Job | None:
    """Makes a fix, and returns the repair job for the caller to launch; None at a second click.

    Where the fix adds a `room`, that is the id of an unused one, or the code and name of a new one.
    """
    require(access.may_generate(user, part))
    with transaction():
        asked = find_fixes_job(part)
        if asked and asked.answer and (asked.id, asked.answer.get("accepted")) == which:
            return None
        offer, situation = load_fix_offer(user, part, which), read_situation(part)
        exams = situation.avoids_exams
        take_back_carried(user, situation)
        added = (
            _choose_room(user, offer.fix, list_fix_rooms(offer), room)
            if isinstance(offer.fix, AddRoom)
            else None
        )
        _apply_fix(part.plan, offer.fix, added)
        audit(user, "fix.accept", part.plan, fix=offer.message.to_json())
        _tell_lecturer(user, part.plan, offer.fix)
        start = offer.placements_with(added.code if added else "")
        repair = request_draft(user, part, avoid_exams=exams, repair=True, start=start)
        if repair is None:
            raise RefusedError(say("A search is under way. Stop it, or wait until it has ended."))
        if faults := read_surrounded_problem(part, avoid_exams=exams).judge(start).faults:
            message = say(
                "This fix no longer works, so nothing was changed. Repair, and look for fixes again."
            )
            raise RefusedError(message, (each.message for each in faults))
        assert asked and asked.answer
        asked.answer = asked.answer | {"accepted": which[1]}
    return repair


def _may_accept(user: User, part: PlanPart, offer: FixOffer) -> bool:
    fix = offer.fix
    if isinstance(fix, AllowRoom | OpenSeat):
        return access.may_generate(user, part)
    if isinstance(fix, FreeTime):
        return access.may_free_time(user, part.plan, _fetch_lecturer(fix.lecturer))
    if isinstance(fix, AddRoom) and not offer.rooms:
        return access.may_add_shared_room(user)
    return access.may_manage(user, part.plan)


def _choose_room(user: User, fix: AddRoom, unused: Sequence[Room], chosen: int | Mapping[str, str]) -> Room:
    if isinstance(chosen, int):
        if chosen not in [each.id for each in unused]:
            raise RefusedError(say("Choose a room from the list."))
        return db.session.get_one(Room, chosen)
    require(access.may_add_shared_room(user))
    room: Room = add_record(
        user, "rooms", {**chosen, "kind": fix.room.kind, "capacity": str(fix.room.capacity or "")}
    )
    return room


def _tell_lecturer(user: User, plan: Plan, fix: Fix) -> None:
    if isinstance(fix, FreeTime):
        news = say(
            "For “{plan}”, {who} has marked you as free on {day}, from {start} to {end}.",
            plan=plan.name,
            who=user.label,
            day=Day(fix.day),
            start=clock(fix.start),
            end=clock(fix.end),
        )
        notify(_fetch_lecturer(fix.lecturer), news)
    elif isinstance(fix, RaiseLimit):
        news = say(
            "For “{plan}”, {who} has raised your daily limit to {limit}.",
            plan=plan.name,
            who=user.label,
            limit=fix.max_per_day,
        )
        notify(_fetch_lecturer(fix.lecturer), news)


def _apply_fix(plan: Plan, fix: kinds.Fix, room: Room | None = None) -> None:
    """Changes the stored data as a fix says. `room` is the one that is added, where the fix asks for one."""
    match fix:
        case kinds.AddSlot() | kinds.AddDay():
            kind_of(plan).add_time(plan, fix)
        case kinds.FreeTime():
            _free_time(plan, _fetch_lecturer(fix.lecturer), fix)
        case kinds.AddRoom():
            assert room is not None
            plan.unused_rooms = [each for each in plan.unused_rooms if each != room.id]
            set_room_terms(plan, room)
        case kinds.AllowRoom():
            allowed = db.session.scalars(select(Room).where(Room.code == fix.room)).one()
            activity = _fetch_activity(plan, fix.activity)
            activity.rooms.append(AllowedRoom(room=allowed))
        case kinds.OpenSeat():
            exam = _fetch_activity(plan, fix.activity)
            assert isinstance(exam, Defense)
            _open_seat(exam, fix.examiner)
        case kinds.RaiseLimit():
            set_lecturer_terms(plan, _fetch_lecturer(fix.lecturer), max_per_day=fix.max_per_day)
        case kinds.RelaxRule():
            plan.rules = {**plan.rules, fix.rule: kinds.RELAXED_WEIGHT}
        case _:
            assert_never(fix)
    db.session.flush()


def _open_seat(exam: Defense, examiner: str) -> None:
    """Opens a fixed examiner's seat: in the draft if its board had fixed them, or else for the candidate."""
    named, draft = exam.lecturers_as("examiner"), find_draft(exam.plan.whole)
    if draft and all(each.code != examiner for each in named):
        pinning = read_pinning(draft, exam)
        rest = [who for who in pinning["examiners"] if who != examiner]
        set_pinning(draft, exam, pinning | {"examiners": rest})
    else:
        name_lecturers(exam, {"examiner": [each for each in named if each.code != examiner]})
        exam.examiners_by_hand = True  # or whoever examined the last stage would be seated again


def _fetch_lecturer(code: str) -> Lecturer:
    return db.session.scalars(select(Lecturer).where(Lecturer.code == code)).one()


def _fetch_activity(plan: Plan, code: str) -> Activity:
    return db.session.scalars(
        select(Activity).where(Activity.plan_id == plan.id, Activity.code == code)
    ).one()


def _free_time(plan: Plan, lecturer: Lecturer, fix: FreeTime) -> None:
    query = select(Availability).where(
        Availability.lecturer_id == lecturer.id,
        Availability.level.is_(None),
        (Availability.plan_id == plan.id) | Availability.plan_id.is_(None),
        Availability.start < fix.end,
        Availability.end > fix.start,
    )
    for row in db.session.scalars(query).all():
        days = _spell_out_days(row, plan, fix.day)
        if fix.day not in days:
            continue
        parts = [([day for day in days if day < fix.day], row.start, row.end)]
        parts += [([day for day in days if day > fix.day], row.start, row.end)]
        parts += [([fix.day], row.start, fix.start), ([fix.day], fix.end, row.end)]
        db.session.add_all(
            Availability(plan_id=row.plan_id, lecturer=lecturer, days=on, start=start, end=end)
            for on, start, end in parts
            if on and start < end
        )
        db.session.delete(row)


def _spell_out_days(row: Availability, plan: Plan, day: str) -> list[str]:
    """Lists a row's days, with the weekday of `day` spelled out as dates unless the row is for every plan."""
    days, weekday = row.days or list(WEEKDAYS), weekday_of(day)
    if day == weekday or weekday not in days or row.plan_id is None:
        return days
    first, length = plan.first_day - _MARGIN, plan.last_day - plan.first_day + 2 * _MARGIN
    dates = ((first + timedelta(offset)).isoformat() for offset in range(length.days + 1))
    spelled = [each for each in dates if weekday_of(each) == weekday]
    return list(dict.fromkeys([*spelled, *(each for each in days if each != weekday)]))
