"""The running number: one count for all papers, in the office's own pattern."""

from collections.abc import Callable
from datetime import date

from sqlalchemy import select

from portal.documents.pdf.wording import fill
from portal.messages import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.letters import Letter, Numbering, PaperKind
from portal.services.common.access import is_office
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, require
from portal.services.common.faculty import today
from portal.services.common.transaction import transaction
from portal.services.outputs.papers.stationery import PAPER_KINDS, check_placeholders

NUMBER_PLACEHOLDERS = {
    "nomor": say("the running number"),
    "jenis": say("the kind of paper, such as UND or ST"),
    "bulan": say("the month, such as 09"),
    "bulan_romawi": say("the month, such as IX"),
    "tahun": say("the year"),
}
_USUAL_PATTERN = "{nomor}/{jenis}/{bulan_romawi}/{tahun}"
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_MOST_DIGITS = 7


def read_numbering() -> Numbering:
    usual = Numbering(id=1, pattern=_USUAL_PATTERN, next_serial=1, digits=1, yearly=True, year=today().year)
    return db.session.get(Numbering, 1) or usual


def get_next_serial(numbering: Numbering, day: date) -> int:
    return 1 if numbering.yearly and numbering.year < day.year else numbering.next_serial


def _format_number(numbering: Numbering, serial: int, kind: PaperKind, day: date) -> str:
    values = {
        "nomor": str(serial).zfill(numbering.digits),
        "jenis": PAPER_KINDS[kind].code,
        "bulan": f"{day.month:02}",
        "bulan_romawi": _ROMAN[day.month - 1],
        "tahun": str(day.year),
    }
    return fill(numbering.pattern, values)


def preview_number(kind: PaperKind = "invitation") -> str:
    """Returns the number that the next letter would get, without taking it."""
    numbering, day = read_numbering(), today()
    return _format_number(numbering, get_next_serial(numbering, day), kind, day)


def make_letter_counter(day: date) -> Callable[[PaperKind], tuple[int, str]]:
    """Makes a function that takes the next unused serial, with its number. Only inside a transaction."""
    numbering = read_numbering()
    db.session.add(numbering)
    issued = db.session.execute(select(Letter.year, Letter.serial, Letter.number)).all()
    serials = {serial for year, serial, _ in issued if year == day.year}
    numbers = {number for _, _, number in issued}

    def take(kind: PaperKind) -> tuple[int, str]:
        serial = get_next_serial(numbering, day)
        while serial in serials or _format_number(numbering, serial, kind, day) in numbers:
            serial += 1
        numbering.next_serial, numbering.year = serial + 1, day.year
        numbers.add(number := _format_number(numbering, serial, kind, day))
        return serial, number

    return take


def set_numbering(user: User, pattern: str, upcoming: str, *, yearly: bool) -> None:
    """Sets the pattern and the next serial. `upcoming` is that as typed: `007` asks for three digits."""
    require(is_office(user))
    check_placeholders(pattern, NUMBER_PLACEHOLDERS, "pattern")
    if "{nomor}" not in pattern:
        raise RefusedError(say("The pattern needs {name}.", name="{nomor}"), field="pattern")
    if yearly and "{tahun}" not in pattern:
        message = say("A count that starts again each year needs {name} in the pattern.", name="{tahun}")
        raise RefusedError(message, field="pattern")
    if not (upcoming.isdecimal() and len(upcoming) <= _MOST_DIGITS and int(upcoming)):
        raise RefusedError(say("Give a number from 1 up, of at most 7 digits."), field="upcoming")
    with transaction():
        numbering, serial, year = read_numbering(), int(upcoming), today().year
        if taken := db.session.scalar(select(Letter.number).filter_by(year=year, serial=serial)):
            raise RefusedError(say("That is taken, by letter {number}.", number=taken), field="upcoming")
        if upcoming.startswith("0") or len(upcoming) < numbering.digits:
            numbering.digits = len(upcoming) if upcoming.startswith("0") else 1
        numbering.pattern, numbering.yearly = pattern, yearly
        numbering.next_serial, numbering.year = serial, year
        if db.session.is_modified(numbering):
            db.session.add(numbering)
            audit(user, "numbering.change", numbering, pattern=pattern, serial=serial)
