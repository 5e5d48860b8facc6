"""The top of every page."""

from collections.abc import Iterable

from sqlalchemy import select

from portal.documents.pdf.typesetting import Head, as_logo
from portal.engine.message import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.letters import Letterhead, Logo, PaperSize
from portal.services.access import is_office, require
from portal.services.audit import audit
from portal.services.errors import RefusedError
from portal.services.faculty import current_faculty
from portal.services.files.kinds import kind_of
from portal.services.transaction import transaction

LOGO_MEGABYTES = 5
_MOST_LINES, _LONGEST_LINE = 4, 150


def current_letterhead() -> Letterhead:
    """Until one is saved, it is the faculty's name alone."""
    lines = [name.upper()] if (name := current_faculty().name) else []
    return db.session.get(Letterhead, 1) or Letterhead(id=1, lines=lines, address=[], city="", size="A4")


def head_of(letterhead: Letterhead) -> Head:
    logo = f"logo-{letterhead.logo_id}.png" if letterhead.logo_id else None
    return Head(letterhead.lines, letterhead.address, logo, letterhead.size)


def logos_of(heads: Iterable[Head]) -> dict[str, bytes]:
    ids = {int(head.logo.removeprefix("logo-").removesuffix(".png")) for head in heads if head.logo}
    logos = db.session.scalars(select(Logo).where(Logo.id.in_(ids)))
    return {f"logo-{logo.id}.png": logo.picture for logo in logos}


def set_letterhead(
    user: User, lines: str, address: str, city: str, size: PaperSize = "A4", logo: bytes | None = None
) -> None:
    """With no `logo` the present one stays."""
    require(is_office(user))
    top, bottom = _lines_of(lines, "lines"), _lines_of(address, "address")
    picture = None if logo is None else _checked(logo)
    with transaction():
        head = current_letterhead()
        if picture and picture not in logos_of([head_of(head)]).values():
            db.session.add(stored := Logo(picture=picture))
            db.session.flush()
            head.logo_id = stored.id
        head.lines, head.address, head.city, head.size = top, bottom, city, size
        if db.session.is_modified(head):
            db.session.add(head)
            audit(user, "letterhead.change", head)


def remove_logo(user: User) -> None:
    require(is_office(user))
    with transaction():
        if (head := current_letterhead()).logo_id:
            head.logo_id = None
            audit(user, "letterhead.change", head)


def _lines_of(text: str, field: str) -> list[str]:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) > _MOST_LINES or any(len(line) > _LONGEST_LINE for line in lines):
        message = say(
            "Give at most {lines} lines of {size} characters.", lines=_MOST_LINES, size=_LONGEST_LINE
        )
        raise RefusedError(message, field=field)
    return lines


def _checked(logo: bytes) -> bytes:
    if len(logo) > LOGO_MEGABYTES * 2**20:
        raise RefusedError(say("This file is larger than {size} MB.", size=LOGO_MEGABYTES), field="logo")
    kind = kind_of(logo)
    if not (kind and kind.extension in ("png", "jpg") and (picture := as_logo(logo))):
        raise RefusedError(say("This cannot be read as a picture. Send a PNG or JPEG."), field="logo")
    return picture
