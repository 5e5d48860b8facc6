"""The kinds of paper, their stationery (letterhead, signers, wording), and laying contents out on it."""

import hashlib
import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from portal.documents.pdf.blocks import Sheet
from portal.documents.pdf.frame import Frame, Official
from portal.documents.pdf.typesetting import Head, Paper, as_logo
from portal.documents.pdf.wording import PLACEHOLDER, USUAL, Wording
from portal.messages import Message, say, series
from portal.models.accounts import User
from portal.models.database import db
from portal.models.faculty import Programme
from portal.models.letters import Letter, Letterhead, Logo, OwnWording, PaperKind, PaperSize, Signer
from portal.models.versions import Placement
from portal.services.common.access import is_office, managed_programmes, may_set_signer
from portal.services.common.audit import audit
from portal.services.common.errors import RefusedError, found, require
from portal.services.common.faculty import current_faculty
from portal.services.common.files import detect_file_kind
from portal.services.common.transaction import transaction

OF_A_PLAN: tuple[PaperKind, ...] = ("schedule", "fees")
LOGO_MEGABYTES = 5
_MOST_LINES, _LONGEST_LINE = 4, 150
_EVERYWHERE = {
    "fakultas": say("the faculty's name"),
    "jabatan": say("the signer's position"),
    "periode": say("the name of the round or semester"),
}
_OF_A_PLAN = {"kegiatan": say("Kuliah or Ujian")}
_OF_AN_EXAM = {
    "nama": say("the student's name"),
    "nim": say("the student's number"),
    "prodi": say("the programme"),
    "judul": say("the title of the thesis"),
    "tahap": say("the stage, such as Seminar Hasil"),
    "hari": say("the exam's weekday"),
    "tanggal": say("the exam's date"),
    "waktu": say("the exam's hours"),
    "ruang": say("the exam's room"),
}


class PaperLabels(NamedTuple):
    name: Message
    file_name: str
    code: str  # what `{jenis}` stands for in a number


PAPER_KINDS: Mapping[PaperKind, PaperLabels] = {
    "schedule": PaperLabels(say("Signed schedule"), "Jadwal", "JDW"),
    "invitation": PaperLabels(say("Invitation"), "Undangan", "UND"),
    "assignment": PaperLabels(say("Assignment letter"), "Surat tugas", "ST"),
    "minutes": PaperLabels(say("Exam minutes"), "Berita acara", "BA"),
    "attendance": PaperLabels(say("Attendance list"), "Daftar hadir", "DH"),
    "scores": PaperLabels(say("Score sheet"), "Lembar penilaian", "LP"),
    "revisions": PaperLabels(say("Revision sheet"), "Lembar revisi", "LR"),
    "fees": PaperLabels(say("Duties for fees"), "Rekap honor", "RH"),
}


OF_AN_EXAM = tuple(kind for kind in PAPER_KINDS if kind not in OF_A_PLAN)


def check_placeholders(text: str, known: Collection[str], field: str) -> None:
    if unknown := [found[0] for found in PLACEHOLDER.finditer(text) if found[1] not in known]:
        message = say(
            "Unknown here: {unknown}. You can use {known}.",
            unknown=series(dict.fromkeys(unknown)),
            known=series(f"{{{name}}}" for name in known),
        )
        raise RefusedError(message, field=field)
    if {"{", "}"} & set(PLACEHOLDER.sub("", text)):
        raise RefusedError(say("A brace is missing its partner."), field=field)


def read_letterhead() -> Letterhead:
    """Reads the letterhead. Until one is saved, it is the faculty's name alone."""
    lines = [name.upper()] if (name := current_faculty().name) else []
    return db.session.get(Letterhead, 1) or Letterhead(id=1, lines=lines, address=[], city="", size="A4")


def _letterhead_to_head(letterhead: Letterhead) -> Head:
    logo = f"logo-{letterhead.logo_id}.png" if letterhead.logo_id else None
    return Head(letterhead.lines, letterhead.address, logo, letterhead.size)


def read_logos(heads: Iterable[Head]) -> dict[str, bytes]:
    ids = {int(head.logo.removeprefix("logo-").removesuffix(".png")) for head in heads if head.logo}
    logos = db.session.scalars(select(Logo).where(Logo.id.in_(ids)))
    return {f"logo-{logo.id}.png": logo.picture for logo in logos}


def set_letterhead(
    user: User, lines: str, address: str, city: str, size: PaperSize = "A4", logo: bytes | None = None
) -> None:
    """Saves the letterhead. With no `logo` the present one stays."""
    require(is_office(user))
    top, bottom = _parse_lines(lines, "lines"), _parse_lines(address, "address")
    picture = None if logo is None else _parse_logo(logo)
    with transaction():
        head = read_letterhead()
        if picture and picture not in read_logos([_letterhead_to_head(head)]).values():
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
        if (head := read_letterhead()).logo_id:
            head.logo_id = None
            audit(user, "letterhead.change", head)


def _parse_lines(text: str, field: str) -> list[str]:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) > _MOST_LINES or any(len(line) > _LONGEST_LINE for line in lines):
        message = say(
            "Give at most {lines} lines of {size} characters.", lines=_MOST_LINES, size=_LONGEST_LINE
        )
        raise RefusedError(message, field=field)
    return lines


def _parse_logo(logo: bytes) -> bytes:
    if len(logo) > LOGO_MEGABYTES * 2**20:
        raise RefusedError(say("This file is larger than {size} MB.", size=LOGO_MEGABYTES), field="logo")
    kind = detect_file_kind(logo)
    if not (kind and kind.extension in ("png", "jpg") and (picture := as_logo(logo))):
        raise RefusedError(say("This cannot be read as a picture. Send a PNG or JPEG."), field="logo")
    return picture


def read_signers() -> dict[int | None, Official]:
    """Reads who signs, by programme id. None is the faculty."""
    rows = db.session.scalars(select(Signer))
    return {each.programme_id: Official(each.name, each.nip, each.position) for each in rows}


def list_signer_programmes(user: User) -> list[Programme | None]:
    """Lists the programmes whose signer this user may set. None is the faculty."""
    query = select(Programme).where(managed_programmes(user), ~Programme.archived).order_by(Programme.code)
    return [each for each in (None, *db.session.scalars(query)) if may_set_signer(user, each)]


def load_signer_programme(user: User, programme_id: int | None) -> Programme | None:
    programme = None if programme_id is None else found(db.session.get(Programme, programme_id))
    require(may_set_signer(user, programme))
    return programme


def set_signer(user: User, programme: Programme | None, official: Official) -> None:
    require(may_set_signer(user, programme))
    with transaction():
        signer = _find_signer(programme) or Signer(programme_id=programme.id if programme else None)
        signer.name, signer.nip, signer.position = official.name, official.nip, official.position
        if db.session.is_modified(signer):
            db.session.add(signer)
            audit(user, "signer.set", signer)


def remove_signer(user: User, programme: Programme | None) -> None:
    require(may_set_signer(user, programme))
    with transaction():
        if signer := _find_signer(programme):
            audit(user, "signer.remove", signer)
            db.session.delete(signer)


def _find_signer(programme: Programme | None) -> Signer | None:
    return db.session.scalar(select(Signer).where(Signer.programme == programme))


def get_placeholders(kind: PaperKind) -> dict[str, Message]:
    return (_OF_AN_EXAM if kind in OF_AN_EXAM else _OF_A_PLAN) | _EVERYWHERE


def read_wordings() -> dict[str, Wording]:
    return {**USUAL, **{own.kind: Wording(**own.parts) for own in db.session.scalars(select(OwnWording))}}


def check_wording(kind: PaperKind, wording: Wording) -> None:
    for field, text in asdict(wording).items():
        check_placeholders(text, get_placeholders(kind), field)


def set_wording(user: User, kind: PaperKind, wording: Wording) -> None:
    """Saves the wording of a kind of paper. Setting the usual one forgets the office's own."""
    require(is_office(user))
    check_wording(kind, wording)
    with transaction():
        if wording == read_wordings()[kind]:
            return
        own = db.session.scalar(select(OwnWording).filter_by(kind=kind)) or OwnWording(kind=kind)
        if wording == USUAL[kind]:
            audit(user, "wording.reset", own, title=wording.title)
            db.session.delete(own)
        else:
            own.parts = asdict(wording)
            db.session.add(own)
            audit(user, "wording.change", own, title=wording.title)


@dataclass(frozen=True)
class PaperContents:
    """The facts of one paper, and how to lay them out."""

    kind: PaperKind
    compose: Callable[[Frame], list[Sheet]]
    placeholders: Mapping[str, str]
    programme_id: int | None = None  # whose signer signs
    arrangement: object = None  # who, what, when and where, by ids: a lecturer's new degree voids no letter
    entries: object = None  # the marks or notes that it shows, if there are any yet
    shown: object = None  # the rest, as it is spelled
    outline: object = None  # the arrangement less hours and room, for a paper that prints neither

    def fingerprint(self, *, filled: bool, placed: bool = True) -> str:
        """Fingerprints the ids and entries. `placed` says that the office's wording has the hours or room."""
        arrangement = self.arrangement if placed else self.outline or self.arrangement
        return _fingerprint(arrangement, self.entries if filled else None)

    @property
    def details(self) -> str:
        return _fingerprint(self.arrangement, self.entries, self.shown)

    def bears_out(self, letter: Letter) -> bool:
        """Whether the letter has these ids and entries. A blank form, signed by hand, outlasts the marks."""
        ways = (self.fingerprint(filled=letter.filled, placed=placed) for placed in (True, False))
        return letter.superseded_at is None and letter.fingerprint in ways


@dataclass(frozen=True)
class Stationery:
    faculty: str
    head: Head
    city: str
    signers: Mapping[int | None, Official]
    wordings: Mapping[str, Wording]

    @property
    def has_letterhead(self) -> bool:
        return bool(self.head.lines and self.city)

    def signer_of(self, contents: PaperContents) -> Official | None:
        return self.signers.get(contents.programme_id) or self.signers.get(None)

    def names_place(self, kind: PaperKind) -> bool:
        """Whether the wording of this kind of paper has an exam's hours or room."""
        return bool(re.search(r"\{(waktu|ruang)\}", " ".join(asdict(self.wordings[kind]).values())))

    def style_of(self, contents: PaperContents) -> str:
        """Fingerprints a paper's stationery. If that changes, issued letters stay valid and as they were."""
        return _fingerprint(
            self.faculty, self.head, self.city, self.signer_of(contents), self.wordings[contents.kind]
        )

    def paper(self, contents: PaperContents, number: str, day: date) -> Paper:
        """Lays the contents out on this stationery. With no number, nobody signs it."""
        signer = self.signer_of(contents)
        own = {"fakultas": self.faculty, "jabatan": signer.position if signer else ""}
        wording = self.wordings[contents.kind].filled({**own, **contents.placeholders})
        sheets = contents.compose(Frame(wording, day, number, self.city, signer if number else None))
        return Paper(
            self.head,
            sheets,
            landscape=contents.kind == "schedule",
            numbered_pages=contents.kind in OF_A_PLAN,
        )


def read_stationery() -> Stationery:
    letterhead = read_letterhead()
    return Stationery(
        current_faculty().name,
        _letterhead_to_head(letterhead),
        letterhead.city,
        read_signers(),
        read_wordings(),
    )


def placement_to_arrangement(placement: Placement) -> list[object]:
    """Returns a placement's what, when, where and who by ids: the facts whose change voids a letter."""
    panel = sorted((seat.lecturer_id, seat.role, seat.chairs) for seat in placement.seats)
    when = (placement.day, placement.start, placement.end, placement.weeks)
    return [placement.activity_id, when, placement.room_id or 0, panel]


def _fingerprint(*values: object) -> str:
    """Hashes the values. Letters keep the result, so changing what goes in outdates those that are out."""
    text = json.dumps(values, default=lambda each: str(each) if isinstance(each, date) else vars(each))
    return hashlib.sha256(text.encode()).hexdigest()
