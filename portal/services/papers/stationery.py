"""Letterhead, signers and wording together: all that a paper has besides its facts and its number."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from portal.documents.pdf.frame import Frame, Official
from portal.documents.pdf.typesetting import Head, Paper
from portal.documents.pdf.wording import Wording
from portal.services.faculty import current_faculty
from portal.services.papers.contents import Contents, digest
from portal.services.papers.kinds import OF_A_PLAN
from portal.services.papers.letterhead import current_letterhead, head_of
from portal.services.papers.signers import signers
from portal.services.papers.wordings import wordings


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

    def signer_of(self, contents: Contents) -> Official | None:
        return self.signers.get(contents.programme_id) or self.signers.get(None)

    def style_of(self, contents: Contents) -> str:
        """When it changes, the letters that are out stay valid, and as they were."""
        return digest(
            self.faculty, self.head, self.city, self.signer_of(contents), self.wordings[contents.kind]
        )

    def paper(self, contents: Contents, number: str, day: date) -> Paper:
        """With no number, nobody signs it."""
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


def current_stationery() -> Stationery:
    letterhead = current_letterhead()
    return Stationery(current_faculty().name, head_of(letterhead), letterhead.city, signers(), wordings())
