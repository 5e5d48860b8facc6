"""Finds a sheet's header: below any titles, and in up to three rows."""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import islice

from portal.tables.layout import signature_of
from portal.tables.office.headings import Heading, heading_of, stacked_heading
from portal.tables.office.moments import ANY_YEAR, moment_in
from portal.tables.office.vocabulary import squeeze
from portal.tables.sheet import Cells, Copied, Sheet, cell_at

_SEARCHED_ROWS, _MOST_ROWS = 40, 3
_DATA = re.compile(r"\d{4}|\d[.:]\d\d")
_UNDER_A_DAY = {
    Heading(each, True)
    for each in ("course", "code", "course_code", "credits", "lecturer", "room", "section")
}


@dataclass(frozen=True)
class HeaderRows:
    top: int
    body: int
    stacks: tuple[Cells, ...]  # each column's texts, from the top down

    @property
    def headings(self) -> Cells:
        return tuple("\n".join(stack) for stack in self.stacks)

    @property
    def meanings(self) -> list[Heading]:
        return [_meaning(stack) for stack in self.stacks]

    @property
    def merit(self) -> float:
        meanings = self.meanings
        exact = {each.concept for each in meanings if each.exact}
        loose = {each.concept for each in meanings if each.concept} - exact
        slots = sum(map(is_slot, self.headings))
        if slots > 1 and exact:
            return len(exact) + len(loose) / 2 + min(slots, 3) - 1.25
        return len(exact) + len(loose) / 2


def is_slot(heading: str) -> bool:
    """A column that stands for a day or a time."""
    moment = moment_in(heading, ANY_YEAR)
    if heading_of(heading).exact and heading_of(heading).concept not in ("weeks", "level", "time"):
        return False
    if "\n" in heading and heading_of(heading.rpartition("\n")[2]) in _UNDER_A_DAY:
        return False
    asks = "[" in heading or "\n" in heading or len(moment.rest.split()) < 3
    return asks and bool(moment.days or any(end or not moment.rest for _, end in moment.spans))


def find_header(sheet: Sheet, remembered: Container[str]) -> HeaderRows | None:
    """A header whose signature is `remembered` needs no known word."""
    filled = (index for index, row in enumerate(sheet.rows) if any(row))
    candidates = [header_at(sheet, index) for index in islice(filled, _SEARCHED_ROWS)]
    if known := [each for each in candidates if signature_of(each.headings) in remembered]:
        return known[0]
    merits = [each.merit for each in candidates]
    best = max(merits, default=0)
    # The first that is plainly a header, since a second table below may have a richer one.
    for each, merit in zip(candidates, merits, strict=True):
        if merit >= max(best, 1) or (merit >= 2 and is_header(sheet.rows[each.top])):
            return each
    return None


def header_at(sheet: Sheet, top: int) -> HeaderRows:
    width = max(map(len, sheet.rows[top : top + 200]), default=0)
    levels = [_padded(sheet, top, width)]
    is_title = _is_title(levels[0], sheet.rows[top + 1] if top + 1 < len(sheet.rows) else ())
    while not is_title and len(levels) < _MOST_ROWS and top + len(levels) < len(sheet.rows):
        lower = _padded(sheet, top + len(levels), width)
        if not _continues(levels, lower):
            break
        levels.append(lower)
    stacks: list[Cells] = []
    above = [""] * len(levels)
    for index in range(width):
        for depth, level in enumerate(levels):
            if level[index]:
                above[depth:] = [level[index]] + [""] * (len(levels) - depth - 1)
            elif not any(each[index] for each in levels[depth + 1 :]):  # else it spans from the left
                above[depth] = sheet.across.get((top + depth, index), "")
        stacks.append(tuple(dict.fromkeys(filter(None, above))))
    return HeaderRows(top, top + len(levels), tuple(stacks))


def no_header(sheet: Sheet) -> HeaderRows:
    return HeaderRows(0, 0, ((),) * max(map(len, sheet.rows)))


def is_header(row: Cells) -> bool:
    filled = [cell for cell in row if cell]
    if len(filled) < 2 or any(map(_DATA.search, filled)):
        return False
    exact = {each.concept for cell in filled if (each := heading_of(cell)).exact}
    return len(exact) > 1 and 2 * sum(heading_of(cell).exact for cell in filled) > len(filled)


def other_headers(sheet: Sheet, header: HeaderRows) -> Iterator[int]:
    """The indexes at which a table with other columns begins."""
    current = {_words(row) for row in sheet.rows[header.top : header.body]}
    body = header.body
    for index in range(header.body, len(sheet.rows)):
        if index >= body and is_header(sheet.rows[index]) and _words(sheet.rows[index]) not in current:
            body = header_at(sheet, index).body
            current = {_words(row) for row in sheet.rows[index:body]}
            yield index


def _words(row: Cells) -> Cells:
    return tuple(f"{index}{squeeze(cell)}" for index, cell in enumerate(row) if cell)


def _padded(sheet: Sheet, index: int, width: int) -> Cells:
    cells = (cell_at(sheet.rows[index], at) for at in range(width))
    return tuple("" if isinstance(cell, Copied) else cell for cell in cells)


def _is_title(row: Cells, below: Cells) -> bool:
    """A lone day belongs to the header only where it stands above times or a day's own columns."""
    if len(set(filter(None, row))) > 1:
        return False
    return not any(map(is_slot, row)) or (is_header(below) and not any(map(is_slot, below)))


def _continues(levels: list[Cells], lower: Cells) -> bool:
    own = [index for index, cell in enumerate(lower) if cell]
    upper = levels[-1]
    first = min(index for level in levels for index, cell in enumerate(level) if cell)
    exact = {
        index
        for index in own
        if heading_of(lower[index]).exact
        or (upper[index] and heading_of(f"{upper[index]} {lower[index]}").exact)
    }
    spanned = {index for index in own if not upper[index] or (index + 1 in own and not upper[index + 1])}
    explained = exact | spanned | {index for index in own if spanned and is_slot(upper[index])}
    if first not in own:  # a heading with a single column below it spans nothing, so most must do
        return 2 * len(explained) > len(own) and (len(own) > 1 or bool(exact))
    if len(explained) < len(own):
        return False
    known = [cell for cell in upper if cell and (heading_of(cell).exact or is_slot(cell))]
    return bool(exact and spanned) and 2 * len(known) > sum(map(bool, upper))


def _meaning(stack: Cells) -> Heading:
    if len(stack) < 2:
        return heading_of(stack[0]) if stack else Heading()
    return stacked_heading(" ".join(stack[:-1]), stack[-1])
