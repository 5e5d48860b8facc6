"""PDF files: of letters that were issued, and of a schedule as it stands."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from sqlalchemy import select

from portal.documents.pdf.indonesian import long_date
from portal.documents.pdf.typesetting import Head, Paper, pdf_of
from portal.engine.message import say
from portal.models.accounts import User
from portal.models.database import db
from portal.models.letters import Letter
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.papers.folders import Folder
from portal.services.papers.issued_letters import letter_for
from portal.services.papers.kinds import KINDS
from portal.services.papers.letterhead import logos_of
from portal.services.papers.plan_contents import schedule_contents
from portal.services.papers.stationery import current_stationery
from portal.services.schedules.browsing import FILTERS, facets_of
from portal.services.schedules.plans import version_to_see

LETTERS_A_FILE = 500  # so that a download does not outlast a proxy's patience
_STAMPS = {"draft": "DRAF", "published": "", "superseded": "TIDAK BERLAKU"}
Locator = Callable[[str], str]  # from a letter's token to the address of its public page


@dataclass(frozen=True)
class Printout:
    name: str
    content: bytes


def files_of(folder: Folder, kind: str | None) -> list[list[Letter]]:
    """The valid letters, as they go into files."""
    letters = [each.valid_letter for each in folder.of_kind(kind) if each.valid_letter]
    return [letters[at : at + LETTERS_A_FILE] for at in range(0, len(letters), LETTERS_A_FILE)]


def print_folder(folder: Folder, kind: str | None, part: int, locate: Locator) -> Printout:
    files = files_of(folder, kind)
    if not 0 < part <= len(files):
        raise RefusedError(say("There is no valid letter to print. Issue the papers first."))
    name = folder.defense.label if folder.defense else folder.plan.name
    return _print(files[part - 1], name + (f" {part}" if len(files) > 1 else ""), locate)


def print_letter(user: User, letter_id: int, locate: Locator) -> Printout:
    verification = letter_for(user, letter_id)
    stamp = _STAMPS["published" if verification.is_current else "superseded"]
    return _print([verification.letter], verification.letter.number, locate, stamp)


def print_schedule(user: User, plan_id: int, version_id: int, wanted: Mapping[str, str]) -> Printout:
    """A working copy, with no number or signer. `wanted` holds the filters of the schedule's page."""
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
    """The address is today's, so that a reprint follows the portal when it moves."""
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
