"""What the hallway screen may show: no more than a sheet on a notice board would."""

from dataclasses import dataclass
from datetime import datetime

from portal.models.versions import Placement
from portal.services.common.dates import minute_of
from portal.services.common.errors import require
from portal.services.common.faculty import current_faculty
from portal.services.common.paging import Page, page_of
from portal.services.exams.published import defense_of, exams_between

_LINES_ON_A_SCREEN = 5


@dataclass(frozen=True)
class Line:
    start: int
    end: int
    room: str
    student: str
    stage: str
    title: str
    has_begun: bool


def still_to_come(now: datetime, page: int = 1) -> Page[Line]:
    """Lists today's published exams that are not over, a screen at a time."""
    require(current_faculty().hallway_screen)
    minutes = minute_of(now)
    lines = [_line(exam, minutes) for exam in exams_between(now.date(), now.date(), Placement.end > minutes)]
    return page_of(sorted(lines, key=lambda line: (line.start, line.room)), page, _LINES_ON_A_SCREEN)


def _line(exam: Placement, minutes: int) -> Line:
    defense, room = defense_of(exam), exam.room.label if exam.room else ""
    stage = defense.stage.label if defense.stage else ""
    return Line(exam.start, exam.end, room, defense.label, stage, defense.title, exam.start <= minutes)
