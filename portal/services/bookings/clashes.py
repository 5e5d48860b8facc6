"""Double bookings between one version and the other published schedules."""

from collections import defaultdict
from collections.abc import Iterator

from portal.engine.problem import Kind, clock
from portal.messages import Day, Message, say, series
from portal.models.plans import Plan
from portal.models.versions import Version
from portal.services.bookings.published import bookings_around, bookings_of, parties_against
from portal.services.common.errors import RefusedError
from portal.services.plans.placements import Booking, Party
from portal.services.plans.versions import find_published

_MOST_NAMED = 4  # two whole groups may clash


def double_bookings(version: Version, kind: Kind | None = None) -> Iterator[Message]:
    """Words each of the version's double bookings with published plans of one `kind`, or of all."""
    return (_describe(*clash) for clash in clashes_of(version, kind))


def clashing_plans(version: Version, kind: Kind) -> list[Plan]:
    return list(dict.fromkeys(other.plan for _, other, _ in clashes_of(version, kind)))


def clashes_of(version: Version, kind: Kind | None = None) -> Iterator[tuple[Booking, Booking, list[Party]]]:
    """Finds the double bookings, each as the version's booking, the other plan's, and whom both book."""
    others = [each for each in bookings_around(version.plan) if kind in (None, each.plan.kind)]
    if not others:
        return
    booked: dict[Party, list[int]] = defaultdict(list)
    for index, other in enumerate(others):
        for party in parties_against(other, version.plan):
            booked[party].append(index)
    for booking in bookings_of(version):
        clashing: dict[int, list[Party]] = defaultdict(list)
        for party in booking.parties:
            for index in booked[party]:
                if booking.overlaps(others[index]) and party in parties_against(booking, others[index].plan):
                    clashing[index].append(party)
        for index, parties in clashing.items():
            yield booking, others[index], parties


def _describe(booking: Booking, other: Booking, parties: list[Party]) -> Message:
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
    if published and (clashes := list(double_bookings(published))):
        raise RefusedError(message, clashes)
