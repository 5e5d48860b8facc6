"""Invitations to a round's exams, as links that open WhatsApp. The portal itself never calls WhatsApp."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from urllib.parse import quote

from portal.messages import Day, Message, say
from portal.models.accounts import User
from portal.models.faculty import Lecturer, Student
from portal.models.plans import Round
from portal.models.versions import Placement, Seat
from portal.services.accounts.directory import read_accounts
from portal.services.common.access import may_manage, may_see_phone
from portal.services.common.errors import require
from portal.services.common.faculty import current_faculty, today
from portal.services.common.languages import format_message, get_language
from portal.services.exams import published
from portal.services.plans.versions import find_published
from portal.settings import Settings

Person = Student | Lecturer
_MARKED = re.compile(r"https?://\S+|(?<![^\W_])([*_~`])(?=\S)(.+?)(?<=\S)\1(?![^\W_])")
_LOOKALIKES = str.maketrans(
    "*_~`",
    "\N{ASTERISK OPERATOR}\N{MODIFIER LETTER LOW MACRON}\N{TILDE OPERATOR}\N{MODIFIER LETTER GRAVE ACCENT}",
)


@dataclass(frozen=True)
class WhatsAppText:
    text: str
    number: str = ""

    @property
    def link(self) -> str:
        return _make_link(self.text, self.number)


@dataclass(frozen=True)
class Invitation:
    person: Person
    role: Message
    message: WhatsAppText


@dataclass(frozen=True)
class ExamDay:
    day: date
    days: list[date]  # all that have exams
    for_group: WhatsAppText
    invitations: dict[Placement, list[Invitation]]


def read_exam_day(user: User, plan: Round, wanted: date | None, settings: Settings) -> ExamDay | None:
    """Gathers a day's invitations, by default of the next day with exams. None if nothing is published."""
    require(may_manage(user, plan))
    version = None if plan.archived else find_published(plan)
    if version is None or not version.placements:
        return None
    days = sorted({date.fromisoformat(each.day) for each in version.placements})
    day = wanted if wanted and wanted in days else next((each for each in days if each >= today()), days[-1])
    exams = [each for each in version.placements if each.day == day.isoformat()]
    exams.sort(key=lambda each: (each.start, each.room.label if each.room else ""))
    faculty = current_faculty()
    accounts = read_accounts([person for each in exams for person, _ in published.list_attendees(each)])

    def invitation(exam: Placement, person: Person, seat: Seat | None) -> Invitation:
        lines = [*_write_invitation(exam, person, seat), "", faculty.name]
        number = parse_mobile_number(person.phone) if may_see_phone(user, person) else ""
        text = _render_lines(lines, get_language(accounts.get(person), settings))
        return Invitation(person, published.describe_seat(seat), WhatsAppText(text, number))

    whole = [*_write_day_summary(exams), "", faculty.name]
    invitations = {
        exam: [invitation(exam, *each) for each in published.list_attendees(exam)] for exam in exams
    }
    return ExamDay(day, days, WhatsAppText(_render_lines(whole, get_language(None, settings))), invitations)


def _write_invitation(exam: Placement, person: Person, seat: Seat | None) -> list[Message | str]:
    opening = say("Your exam has been scheduled:")
    if seat:
        opening = say("We invite you to this exam, as {role}:", role=published.describe_seat(seat))
    details = [
        published.describe_exam(exam),
        *published.describe_time_and_place(exam),
        *published.describe_title_and_panel(exam),
    ]
    closing = say("If you cannot come, please tell us at once. Thank you.")
    return [say("Dear {name},", name=person.label), opening, "", *details, "", closing]


def _write_day_summary(exams: Sequence[Placement]) -> list[Message | str]:
    """Writes the day's exams for a group, with no link to an online room: a group is wider than a panel."""
    lines: list[Message | str] = [say("Exams on {day}", day=Day(exams[0].day))]
    for exam in exams:
        lines += [
            "",
            " \N{MIDDLE DOT} ".join(published.format_hours_and_room(exam)),
            published.describe_exam(exam),
            *published.describe_title_and_panel(exam),
        ]
    return lines


def _render_lines(lines: Iterable[Message | str], language: str) -> str:
    return format_plain_text(format_message(line, language) for line in lines).strip()


def parse_mobile_number(phone: str) -> str:
    """Returns the first mobile number in the text, as digits with the country's code, or else a blank."""
    for part in re.split(r"[^0-9\s+().\-\N{HYPHEN}-\N{EM DASH}]|\s(?=\+)|(?<=[0-9]{9})\s+(?=08)", phone):
        digits = re.sub(r"[^0-9]", "", part)
        abroad = "+" in part or digits.startswith("00")
        # A spreadsheet drops the zero of 08.
        if home := re.fullmatch(r"(?:(?:00)?62)0?(8\d{8,11})" if abroad else r"(?:62)?0?(8\d{8,11})", digits):
            return f"62{home[1]}"
        if abroad and re.fullmatch(r"(?!62)\d{8,15}", digits.lstrip("0")):
            return digits.lstrip("0")
    return ""


def _make_link(text: str, number: str = "") -> str:
    """Makes the link that opens WhatsApp with this text. With no number, it asks whom to send it to."""
    return f"https://wa.me/{number}?text={quote(text, safe='')}"


def format_plain_text(lines: Iterable[str]) -> str:
    """Joins lines, each kept as one. Marks that WhatsApp would read as bold or the like stay visible."""
    return "\n".join(_MARKED.sub(_disarm_marks, " ".join(line.split())) for line in lines)


def _disarm_marks(match: re.Match[str]) -> str:
    return match[0].translate(_LOOKALIKES) if match[1] else match[0]
