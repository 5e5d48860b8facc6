"""Who chairs each panel."""

from collections.abc import Collection, Iterable, Mapping

from portal.models.faculty import Lecturer
from portal.models.plans import Plan
from portal.models.versions import Placement, Seat
from portal.services.rounds.seat_counts import panels_chaired
from portal.services.schedules.members import lecturers_of


def eligible_chairs(plan: Plan) -> set[Lecturer]:
    return {lecturer for lecturer, row in lecturers_of(plan).items() if row.chair}


def possible_chairs(exam: Placement, eligible: Collection[Lecturer]) -> list[Seat]:
    """Somebody must close the exam: with no eligible examiner any may, and with none a supervisor."""
    examiners = [seat for seat in exam.seats if seat.role == "examiner"]
    return (
        [seat for seat in examiners if seat.lecturer in eligible]
        or [seat for seat in examiners if not seat.lecturer.outside]
        or examiners
        or list(exam.seats)
    )


def appoint_chairs(plan: Plan, exams: Iterable[Placement], earlier: Mapping[str, Lecturer | None]) -> None:
    """An exam's `earlier` chair stays if they can. The rest go to whoever has chaired least this semester."""
    eligible, chaired = eligible_chairs(plan), panels_chaired(plan.first_day, excluding_plan=plan)
    options = []
    for exam in exams:
        seats = [seat for seat in exam.seats if seat.chairs] or possible_chairs(exam, eligible)
        options.append([seat for seat in seats if seat.lecturer is earlier.get(exam.activity.code)] or seats)
    for seats in sorted(filter(None, options), key=len):
        chosen = min(seats, key=lambda seat: chaired[seat.lecturer.id])
        chosen.chairs = True
        chaired[chosen.lecturer.id] += 1
