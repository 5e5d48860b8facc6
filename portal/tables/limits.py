"""How large a file may be. Each limit is tested before the memory for it is spent."""

from portal.messages import Message, say

MAX_BYTES = 20_000_000
MAX_UNPACKED = 100_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 2_000
MAX_CELLS = 2_000_000
MAX_SHEETS = 200


class UnreadableError(ValueError):
    """A whole file is refused."""

    def __init__(self, cause: Message, sheet: str = "", row: int | None = None) -> None:
        super().__init__(cause, sheet, row)
        self.cause, self.sheet, self.row = cause, sheet, row


def check_bytes(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise UnreadableError(say("The file is larger than {limit} MB.", limit=MAX_BYTES // 10**6))


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED:
        raise UnreadableError(
            say("Unpacked, the file is larger than {limit} MB.", limit=MAX_UNPACKED // 10**6)
        )


def damaged() -> UnreadableError:
    return UnreadableError(
        say(
            "This is not a workbook, or it is damaged or has a password. Save it again as .xlsx or CSV UTF-8."
        )
    )


class Extent:
    """A sheet takes memory for the whole rectangle from A1 to its farthest cells, filled or not."""

    def __init__(self) -> None:
        self._sheet = ""
        self._sheets = self._earlier_cells = self._rows = self._columns = self._text = 0

    def begin(self, sheet: str = "") -> None:
        self._earlier_cells += self._rows * self._columns
        self._sheet, self._rows, self._columns = sheet, 0, 0
        self._sheets += 1
        if self._sheets > MAX_SHEETS:
            raise UnreadableError(say("The file has more than {limit} sheets.", limit=MAX_SHEETS))

    def reach(self, row: int, column: int) -> None:
        """Both count from 1."""
        if row <= self._rows and column <= self._columns:
            return
        self._rows, self._columns = max(self._rows, row), max(self._columns, column)
        if self._rows > MAX_ROWS:
            cause = say("The file has more than {limit} rows.", limit=MAX_ROWS)
        elif self._columns > MAX_COLUMNS:
            cause = say("The file has more than {limit} columns.", limit=MAX_COLUMNS)
        elif self._earlier_cells + self._rows * self._columns > MAX_CELLS:
            cause = say("The file has more than {limit} cells, blank ones included.", limit=MAX_CELLS)
        else:
            return
        raise UnreadableError(
            say(
                "{cause} It reaches row {row}, column {column}: delete any stray cell, or split the file.",
                cause=cause,
                row=self._rows,
                column=self._columns,
            ),
            self._sheet,
        )

    def hold(self, characters: int) -> None:
        """Text that is stored once may stand in many cells."""
        self._text += characters
        check_unpacked(self._text)
