"""A picture of a paper about a made-up exam, to try the letterhead and the wording on. It takes no number."""

from dataclasses import replace
from functools import partial

from portal.documents.pdf.fees import Duties, fees
from portal.documents.pdf.frame import Official
from portal.documents.pdf.schedule import ACTIVITIES, Entry, schedule
from portal.documents.pdf.sitting import Given, Marking, Member, Sitting
from portal.documents.pdf.typesetting import picture_of
from portal.documents.pdf.wording import Wording
from portal.models.letters import PaperKind
from portal.services.faculty import current_faculty, today
from portal.services.papers.contents import Contents
from portal.services.papers.exam_contents import contents_of, scale_of
from portal.services.papers.letterhead import logos_of
from portal.services.papers.numbering import next_number
from portal.services.papers.stationery import current_stationery
from portal.services.papers.wordings import check_wording
from portal.services.records.defaults import default_criteria

_PERIOD, _STAGE = "Periode Contoh", "Seminar Hasil"
_SIGNER = Official("Nama Penanda Tangan", "", "Jabatan")
_ROLES = ("Ketua Penguji", "Penguji I", "Penguji II", "Pembimbing I", "Pembimbing II")
_PANEL = tuple(
    Member(f"Dr. Dosen Contoh {n}, M.T.", f"00000000 000000 0 00{n}", role, chairs=n == 1)
    for n, role in enumerate(_ROLES, 1)
)


def preview(kind: PaperKind, wording: Wording | None = None) -> bytes:
    """As PNG, in the saved wording unless another is given."""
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
