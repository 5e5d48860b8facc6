"""What a paper would say today, and how a letter that was issued compares with it."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from portal.documents.pdf.blocks import Sheet
from portal.documents.pdf.frame import Frame
from portal.models.letters import Letter, PaperKind
from portal.models.versions import Placement


@dataclass(frozen=True)
class Contents:
    kind: PaperKind
    compose: Callable[[Frame], list[Sheet]]
    placeholders: Mapping[str, str]
    programme_id: int | None = None  # whose signer signs
    arrangement: object = None  # who, what, when and where, by ids: a lecturer's new degree voids no letter
    entries: object = None  # the marks or notes that it shows, if there are any yet
    shown: object = None  # the rest, as it is spelled

    def basis(self, *, filled: bool) -> str:
        return digest(self.arrangement, self.entries if filled else None)

    @property
    def details(self) -> str:
        return digest(self.arrangement, self.entries, self.shown)

    def bears_out(self, letter: Letter) -> bool:
        """A form that was printed blank and signed by hand stays valid when its marks are typed in."""
        return letter.superseded_at is None and letter.basis == self.basis(filled=letter.filled)


def arrangement_of(placement: Placement) -> list[object]:
    panel = sorted((seat.lecturer_id, seat.role, seat.chairs) for seat in placement.seats)
    when = (placement.day, placement.start, placement.end, placement.weeks)
    return [placement.activity_id, when, placement.room_id or 0, panel]


def digest(*values: object) -> str:
    """Letters keep these, so a change to what goes into one makes those that are out look outdated."""
    text = json.dumps(values, default=lambda each: str(each) if isinstance(each, date) else vars(each))
    return hashlib.sha256(text.encode()).hexdigest()
