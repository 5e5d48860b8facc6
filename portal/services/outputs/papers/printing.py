"""PDF files of letters and schedules, and a preview on which to try the stationery."""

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
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty, default_criteria, today
from portal.services.outputs.papers.contents import contents_of, scale_of, schedule_contents
from portal.services.outputs.papers.folders import Folder, files_of
from portal.services.outputs.papers.letters import letter_for
from portal.services.outputs.papers.numbering import next_number
from portal.services.outputs.papers.stationery import (
    KINDS,
    Contents,
    check_wording,
    current_stationery,
    logos_of,
)
from portal.services.plans.grid import FILTERS, facets_of
from portal.services.plans.standing import version_to_see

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
class Printout:
    name: str
    content: bytes


def print_folder(folder: Folder, kind: str | None, part: int, locate: Locator) -> Printout:
    """Prints one batch of a folder's valid letters. `part` counts from 1."""
    files = files_of(folder, kind)
    if not 0 < part <= len(files):
        raise RefusedError(say("There is no valid letter to print. Issue the papers first."))
    name = folder.defense.label if folder.defense else folder.plan.name
    return _print(files[part - 1], name + (f" {part}" if len(files) > 1 else ""), locate)


def print_letter(user: User, letter_id: int, locate: Locator) -> Printout:
    """Prints one letter, stamped as void unless it is current."""
    verification = letter_for(user, letter_id)
    stamp = _STAMPS["published" if verification.is_current else "superseded"]
    return _print([verification.letter], verification.letter.number, locate, stamp)


def print_schedule(user: User, plan_id: int, version_id: int, wanted: Mapping[str, str]) -> Printout:
    """Prints a working copy, with no number or signer. `wanted` holds the filters of the schedule's page."""
    version = version_to_see(user, plan_id, version_id)
    plan, placements, scope = version.plan, version.placements, []
    for name in FILTERS:
        labels = {code: label for each in version.placements for code, label in facets_of(each, name).items()}
        if (code := wanted.get(name)) in labels:
            placements = [each for each in placements if code in facets_of(each, name)]
            scope.append(labels[code])
    left_out = [] if scope else [each.activity.label for each in version.left_out]
    contents = schedule_contents(plan, placements, ", ".join(scope), left_out)
    paper = replace(
        current_stationery().paper(contents, "", today()),
        footer=f"Salinan kerja, dicetak {long_date(today())}",
        stamp=_STAMPS[version.state],
    )
    name = " ".join(("Jadwal", plan.name, *scope))
    return Printout(name, pdf_of([paper], name, logos_of([paper.head])))


def _with_code(paper: Paper, number: str, address: str) -> Paper:
    footer = f"Nomor {number}\nPindai kode ini untuk memeriksa apakah dokumen ini masih berlaku.\n{address}"
    return replace(paper, footer=footer, address=address)


def _print(letters: Sequence[Letter], name: str, locate: Locator, stamp: str = "") -> Printout:
    """Prints letters as stored, but with today's address, so that a reprint follows a portal that moved."""
    query = select(Letter.id, Letter.content).where(Letter.id.in_([each.id for each in letters]))
    stored = dict(db.session.execute(query).all())
    papers = []
    for letter in letters:
        content = stored[letter.id]
        paper = replace(Paper(**content), head=Head(**content["head"]), stamp=stamp)
        papers.append(_with_code(paper, letter.number, locate(letter.token)))
    if len({each.kind for each in letters}) == 1:
        name = f"{KINDS[letters[0].kind].file_name} {name}"
    return Printout(name, pdf_of(papers, name, logos_of(each.head for each in papers)))


def preview(kind: PaperKind, wording: Wording | None = None) -> bytes:
    """Draws a sample paper as PNG, in the saved wording unless another is given."""
    stationery = current_stationery()
    stationery = replace(stationery, signers={None: _SIGNER, **stationery.signers})
    if wording:
        check_wording(kind, wording)
        stationery = replace(stationery, wordings={kind: wording})
    paper = stationery.paper(_sample(kind), next_number(kind), today())
    return picture_of(replace(paper, stamp="CONTOH"), logos_of([paper.head]))


def _sample(kind: PaperKind) -> Contents:
    exam = Sitting(
        *("Mahasiswa Contoh", "00000001", "Program Studi Contoh", "Judul Skripsi Contoh", _STAGE),
        *(today(), "08.00–09.30 WIB", "Ruang Contoh", "", _PANEL),
    )
    words = {"periode": _PERIOD, "kegiatan": ACTIVITIES["exams"]}
    if kind == "fees":
        duties = [Duties(each.name, each.nip, {_STAGE: (1, 3, 2)}) for each in _PANEL]
        return Contents(kind, partial(fees, lecturers=duties), words)
    if kind == "schedule":
        names = tuple(each.name for each in _PANEL)
        entry = Entry(exam.day.isoformat(), 480, 570, exam.room, "", exam.student, names[3:])
        entry = replace(entry, nim=exam.nim, stage=_STAGE, title=exam.title, examiners=names[:3])
        return Contents(kind, partial(schedule, kind="exams", name=_PERIOD, entries=[entry]), words)
    criteria = tuple((each.name, each.weight) for each in default_criteria())
    blank = Marking(criteria, scale_of(current_faculty()), (Given(),) * len(_PANEL))
    return contents_of(exam, blank, _PERIOD)[kind]
