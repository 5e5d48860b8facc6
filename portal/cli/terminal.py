"""All that the commands print goes through here, whatever the console and whoever has stopped listening."""

import os
import sys
from collections.abc import Iterable
from typing import TextIO

from portal.documents.text.layout import printable

_PLAIN_PUNCTUATION = str.maketrans({"“": '"', "”": '"', "’": "'", "–": "-", "−": "-", "×": "x", "…": "..."})


def show(*lines: str) -> None:
    write(sys.stdout, "".join(f"{printable(line)}\n" for line in lines))


def warn(*lines: str) -> None:
    write(sys.stderr, "".join(f"{printable(line)}\n" for line in lines))


def show_notes(notes: Iterable[object]) -> None:
    warn(*(f"note: {note}" for note in notes))


def write(stream: TextIO | None, text: str) -> None:
    if stream is None:  # closed before the command started
        return
    encoding = stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_PLAIN_PUNCTUATION).encode(encoding, "backslashreplace").decode(encoding)
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Send the rest nowhere, or Python fails again when it flushes the stream at exit.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, stream.fileno())
        os.close(nowhere)
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):
            warn(f"sidang: the output is cut short: {error.strerror}.")
