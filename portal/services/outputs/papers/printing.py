"""PDF files of letters and schedules, and a preview on which to try the stationery."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from sqlalchemy import select

from portal.documents.pdf.fees import Duties, fees
from portal.documents.pdf.frame import Official
from portal.documents.pdf.indonesian import long_date
from portal.documents.pdf.schedule import ACTIVITIES, Entry, schedule
from portal.documents.pdf.sitting import Given, Marking, Member, Sitting
from portal.documents.pdf.typesetting import Head, Paper, pdf_of, picture_of
from portal.documents.pdf.wording import Wording
from portal.messages import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.letters import Letter, PaperKind
from portal.services.bookings.in_force import find_coming_end
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty, make_default_criteria, today
from portal.services.outputs.papers.contents import (
    build_schedule_paper,
    build_sitting_papers,
    format_grade_scale,
)
from portal.services.outputs.papers.folders import PaperFolder, batch_letters
from portal.services.outputs.papers.letters import load_letter
from portal.services.outputs.papers.numbering import preview_number
from portal.services.outputs.papers.stationery import (
    PAPER_KINDS,
    PaperContents,
    check_wording,
    read_logos,
    read_stationery,
)
from portal.services.plans.grid import GRID_FILTERS, get_facets
from portal.services.plans.standing import load_visible_version

_STAMPS = {"draft": "DRAF", "published": "", "superseded": "TIDAK BERLAKU"}
Locator = Callable[[str], str]  # from a letter's token to the address of its public page
_PERIOD, _STAGE = "Periode Contoh", "Seminar Hasil"
_SIGNER = Official("Nama Penanda Tangan", "", "Jabatan")
_ROLES = ("Ketua Penguji", "Penguji I", "Penguji II", "Pembimbing I", "Pembimbing II")
_PANEL = tuple(
    Member(f"Dr. Dosen Contoh {n}, M.T.", f"00000000 000000 0 00{n}", role, chairs=n == 1)
    for n, role in enumerate(_ROLES, 1)
)


@dataclass(frozen=True)
class PdfFile:
    name: str
    content: bytes

    @property
    def file_name(self) -> str:
        stem = re.sub(r"[^\w.()-]+", " ", self.name.replace("/", "-"))[:120].strip(" .")
        return f"{stem or 'surat'}.pdf"


def print_folder(folder: PaperFolder, kind: str | None, part: int, locate: Locator) -> PdfFile:
    """Prints one batch of a folder's valid letters. `part` counts from 1."""
    files = batch_letters(folder, kind)
    if not 0 < part <= len(files):
        raise RefusedError(say("There is no valid letter to print. Issue the papers first."))
    name = folder.defense.label if folder.defense else folder.plan.name
    return print_letters(files[part - 1], name + (f" {part}" if len(files) > 1 else ""), locate)


def print_letter(user: User, letter_id: int, locate: Locator) -> PdfFile:
    """Prints one letter, stamped as void unless it is current."""
    verification = load_letter(user, letter_id)
    stamp = _STAMPS["published" if verification.is_current else "superseded"]
    return print_letters([verification.letter], verification.letter.number, locate, stamp)


def print_schedule(user: User, plan_id: int, version_id: int, wanted: Mapping[str, str]) -> PdfFile:
    """Prints a working copy, with no number or signer. `wanted` holds the filters of the schedule's page."""
    version = load_visible_version(user, plan_id, version_id)
    plan, placements, scope = version.plan, version.placements, []
    for name in GRID_FILTERS:
        labels = {
            code: label for each in version.placements for code, label in get_facets(each, name).items()
        }
        if (code := wanted.get(name)) in labels:
            placements = [each for each in placements if code in get_facets(each, name)]
            scope.append(labels[code])
    left_out = [] if scope else [each.activity.label for each in version.left_out]
    contents = build_schedule_paper(plan, placements, ", ".join(scope), left_out)
    since = f". Berlaku mulai {long_date(version.holds_from)}" if version.holds_from else ""
    if end := find_coming_end(version):
        since += f"{',' if since else '. Berlaku'} sampai {long_date(end)}"
    paper = replace(
        read_stationery().paper(contents, "", today()),
        footer=f"Salinan kerja, dicetak {long_date(today())}{since}",
        stamp=_STAMPS["published" if end else version.state],
    )
    name = " ".join(("Jadwal", plan.name, *scope))
    return PdfFile(name, pdf_of([paper], name, read_logos([paper.head])))


def _with_qr_code(paper: Paper, number: str, address: str) -> Paper:
    footer = f"Nomor {number}\nPindai kode ini untuk memeriksa apakah dokumen ini masih berlaku.\n{address}"
    return replace(paper, footer=footer, address=address)


def print_letters(letters: Sequence[Letter], name: str, locate: Locator, stamp: str = "") -> PdfFile:
    """Prints letters as stored, but with today's address, so that a reprint follows a portal that moved."""
    query = select(Letter.id, Letter.content).where(Letter.id.in_([each.id for each in letters]))
    stored = dict(db.session.execute(query).all())
    papers = []
    for letter in letters:
        content = stored[letter.id]
        paper = replace(Paper(**content), head=Head(**content["head"]), stamp=stamp)
        papers.append(_with_qr_code(paper, letter.number, locate(letter.token)))
    if len({each.kind for each in letters}) == 1:
        name = f"{PAPER_KINDS[letters[0].kind].file_name} {name}"
    return PdfFile(name, pdf_of(papers, name, read_logos(each.head for each in papers)))


def preview_paper(kind: PaperKind, wording: Wording | None = None) -> bytes:
    """Draws a sample paper as PNG, in the saved wording unless another is given."""
    stationery = read_stationery()
    stationery = replace(stationery, signers={None: _SIGNER, **stationery.signers})
    if wording:
        check_wording(kind, wording)
        stationery = replace(stationery, wordings={kind: wording})
    paper = stationery.paper(_build_sample(kind), preview_number(kind), today())
    return picture_of(replace(paper, stamp="CONTOH"), read_logos([paper.head]))


def _build_sample(kind: PaperKind) -> PaperContents:
    exam = Sitting(
        *("Mahasiswa Contoh", "00000001", "Program Studi Contoh", "Judul Skripsi Contoh", _STAGE),
        *(today(), "08.00–09.30 WIB", "Ruang Contoh", "", _PANEL),
    )
    words = {"periode": _PERIOD, "kegiatan": ACTIVITIES["exams"]}
    if kind == "fees":
        duties = [Duties(each.name, each.nip, {_STAGE: (1, 3, 2)}) for each in _PANEL]
        return PaperContents(kind, partial(fees, lecturers=duties), words)
    if kind == "schedule":
        names = tuple(each.name for each in _PANEL)
        entry = Entry(exam.day.isoformat(), 480, 570, exam.room, "", exam.student, names[3:])
        entry = replace(entry, nim=exam.nim, stage=_STAGE, title=exam.title, examiners=names[:3])
        return PaperContents(kind, partial(schedule, kind="exams", name=_PERIOD, entries=[entry]), words)
    criteria = tuple((each.name, each.weight) for each in make_default_criteria())
    blank = Marking(criteria, format_grade_scale(current_faculty()), (Given(),) * len(_PANEL))
    return build_sitting_papers(exam, blank, _PERIOD)[kind]
