"""Double bookings between one version and the other published schedules."""

from collections import defaultdict
from collections.abc import Container, Iterator

from portal.engine.problem import Kind, clock
from portal.messages import Day, Message, say, series
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.bookings.in_force import find_start, find_usual_start
from portal.services.bookings.published import (
    list_blocked_parties,
    list_bookings,
    list_bookings_around,
    list_plan_bookings,
)
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import today
from portal.services.plans.placements import BookedParty, Booking
from portal.services.plans.versions import find_published

_MOST_NAMED = 4  # two whole groups may clash


def describe_clashes(
    version: Version, kind: Kind | None = None, settled: Container[str] = ()
) -> Iterator[Message]:
    """Words each of the version's double bookings with published plans of one `kind`, or of all.

    It leaves out the activities whose codes are `settled`.
    """
    clashes = find_clashes(version, kind)
    return (_describe_clash(*each) for each in clashes if each[0].placement.activity.code not in settled)


def list_clashing_plans(version: Version, kind: Kind) -> list[Plan]:
    return list(dict.fromkeys(other.plan for _, other, _ in find_clashes(version, kind)))


def find_clashes(
    version: Version, kind: Kind | None = None
) -> Iterator[tuple[Booking, Booking, list[BookedParty]]]:
    """Finds the double bookings, each as the version's booking, the other plan's, and whom both book.

    A published timetable also answers for the dates that its earlier versions still hold.
    """
    plan, start = version.plan, find_start(version)
    is_running = version.number is not None and (start or find_usual_start(plan)) is not None
    around = list_bookings_around(plan, today() if is_running else start)
    others = [each for each in around if kind in (None, each.plan.kind)]
    if not others:
        return
    booked: dict[BookedParty, list[int]] = defaultdict(list)
    for index, other in enumerate(others):
        for party in list_blocked_parties(other, version.plan):
            booked[party].append(index)
    for booking in list_plan_bookings(plan) if is_running else list_bookings(version):
        clashing: dict[int, list[BookedParty]] = defaultdict(list)
        for party in booking.parties:
            for index in booked[party]:
                if booking.overlaps(others[index]) and party in list_blocked_parties(
                    booking, others[index].plan
                ):
                    clashing[index].append(party)
        for index, parties in clashing.items():
            yield booking, others[index], parties


def _describe_clash(booking: Booking, other: Booking, parties: list[BookedParty]) -> Message:
    names = [party.label for party in parties]
    return say(
        "{who}: booked twice on {day} at {time}, for {activity} here and for {other} in “{plan}”.",
        who=series(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED), "; "),
        day=Day(min(booking.dates & other.dates).isoformat()),
        time=clock(max(booking.placement.start, other.placement.start)),
        activity=booking.placement.activity.label,
        other=other.placement.activity.label,
        plan=other.plan.name,
    )


def refuse_double_bookings(plan: Plan, message: Message) -> None:
    published = None if plan.archived else find_published(plan)
    if published and (clashes := list(describe_clashes(published))):
        raise RefusedError(message, clashes)
