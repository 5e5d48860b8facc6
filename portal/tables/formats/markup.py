"""What academic systems save as “.xls”: the tables of a web page, or Excel's XML of 2003."""

import re
from html.parser import HTMLParser

from portal.messages import say
from portal.tables.limits import MAX_CELLS, Extent, UnreadableError, damaged
from portal.tables.sheet import Merge, Sheet, merged_sheet, visible

_CELLS, _ROWS = ("td", "th", "cell"), ("tr", "row")
_LINES = ("br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_UNSEEN = (
    "script",
    "style",
    "title",
    "xml",
    "documentproperties",
    "excelworkbook",
    "worksheetoptions",
    "comment",
)


def markup_sheets(file: str, text: str) -> list[Sheet]:
    """A page is one sheet, on which text outside the tables takes rows of its own, as Excel shows it."""
    page = _Page(file, is_xml="urn:schemas-microsoft-com:office:spreadsheet" in text and "<Worksheet" in text)
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # how the parser refuses a malformed declaration
        raise damaged() from None
    page.end_sheet()
    if not page.has_cells:
        raise UnreadableError(say("This web page holds no table. Open it in Excel and save it as .xlsx."))
    return page.sheets


class _Page(HTMLParser):
    def __init__(self, file: str, is_xml: bool) -> None:
        super().__init__()
        self.file, self.is_xml, self.name = file, is_xml, ""
        self.sheets: list[Sheet] = []
        self.rows: list[list[str]] = []
        self.merges: list[Merge] = []
        self.covered: set[tuple[int, int]] = set()
        self.words: list[str] = []
        self.extent, self.unseen, self.in_cell, self.has_cells = Extent(), "", False, False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {name.rpartition(":")[2]: value or "" for name, value in attrs}
        numbers = {name: int(value) for name, value in given.items() if re.fullmatch("[0-9]{1,9}", value)}
        if self.unseen or tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag == "worksheet":
            self.end_sheet()
            self.name = given.get("name", "")
            self.extent.begin(self.name)
        elif tag in _ROWS:
            self._end_text()
            self._add_rows(max(1, numbers.get("index", 0) - len(self.rows)))
        elif tag in _CELLS:
            self._end_text()
            self._begin_cell(numbers)
        elif tag in _LINES:
            self.words.append("\n")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self.unseen:
            self.unseen = "" if tag == self.unseen else self.unseen
        elif tag in _CELLS or tag == "table":
            self._end_text()
        elif tag in _LINES:
            self.words.append("\n")

    def handle_data(self, data: str) -> None:
        if not self.unseen and (self.in_cell or not self.is_xml):
            self.words.append(data if self.is_xml else re.sub(r"\s+", " ", data))

    def end_sheet(self) -> None:
        self._end_text()
        if self.rows:
            self.sheets.append(merged_sheet(self.file, self.name, self.rows, self.merges))
        self.rows, self.merges, self.covered = [], [], set()

    def _add_rows(self, count: int) -> None:
        self.extent.reach(len(self.rows) + count, 1)
        self.rows += [[] for _ in range(count)]

    def _begin_cell(self, numbers: dict[str, int]) -> None:
        if not self.rows:
            self._add_rows(1)
        top, row = len(self.rows) - 1, self.rows[-1]
        left = max(len(row), numbers.get("index", 1) - 1)
        while (top, left) in self.covered:
            left += 1
        down = max(1, numbers.get("rowspan", 1), numbers.get("mergedown", 0) + 1)
        along = max(1, numbers.get("colspan", 1), numbers.get("mergeacross", 0) + 1)
        self.extent.reach(top + down, left + along)
        if down * along > 1:
            self.merges.append(((top, left), (top + down - 1, left + along - 1)))
            self.covered.update((top + y, left + x) for y in range(down) for x in range(along))
            if len(self.covered) > MAX_CELLS // 10:
                raise damaged()
        row += [""] * (left + 1 - len(row))
        self.in_cell = self.has_cells = True

    def _end_text(self) -> None:
        lines = [line for each in visible("".join(self.words)).split("\n") if (line := each.strip())]
        if self.in_cell:
            text = "\n".join(lines)
            self.rows[-1][-1] = _xml_moment(text) if self.is_xml else text
        else:
            for line in lines:
                self._add_rows(1)
                self.rows[-1].append(line)
        self.words, self.in_cell = [], False


def _xml_moment(text: str) -> str:
    if not (moment := re.fullmatch(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d):[\d.]+", text)):
        return text
    return moment[2] if moment[1] < "1905" else f"{moment[1]} {moment[2]}".removesuffix(" 00:00")
