"""What the hallway screen may show: no more than a sheet on a notice board would."""

from dataclasses import dataclass
from datetime import datetime

from portal.models.versions import Placement
from portal.services.common.dates import datetime_to_minute
from portal.services.common.errors import require
from portal.services.common.faculty import current_faculty
from portal.services.common.paging import Page, paginate_list
from portal.services.exams.published import get_defense, list_exams_between

_LINES_ON_A_SCREEN = 5


@dataclass(frozen=True)
class HallwayLine:
    start: int
    end: int
    room: str
    student: str
    stage: str
    title: str
    has_begun: bool


def list_hallway_exams(now: datetime, page: int = 1) -> Page[HallwayLine]:
    """Lists today's published exams that are not over, a screen at a time."""
    require(current_faculty().hallway_screen)
    minutes = datetime_to_minute(now)
    lines = [
        _make_line(exam, minutes)
        for exam in list_exams_between(now.date(), now.date(), Placement.end > minutes)
    ]
    return paginate_list(sorted(lines, key=lambda line: (line.start, line.room)), page, _LINES_ON_A_SCREEN)


def _make_line(exam: Placement, minutes: int) -> HallwayLine:
    defense, room = get_defense(exam), exam.room.label if exam.room else ""
    stage = defense.stage.label if defense.stage else ""
    return HallwayLine(exam.start, exam.end, room, defense.label, stage, defense.title, exam.start <= minutes)
