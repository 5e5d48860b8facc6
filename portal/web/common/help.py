"""The guides from `docs/`, and the link from each page to its part of them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import get_locale
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

from portal.models.accounts import User
from portal.services.common.access import is_lecturer, is_staff, is_student
from portal.settings import shipped_folder
from portal.web.common.guard import allow

pages = Blueprint("help", __name__)

# A guide has the same headings in both languages.
GUIDES = {
    "students": {"en": "students.md", "id": "id/mahasiswa.md"},
    "lecturers": {"en": "lecturers.md", "id": "id/dosen.md"},
    "rounds": {"en": "office/rounds.md", "id": "id/kantor/ujian.md"},
    "timetable": {"en": "office/timetable.md", "id": "id/kantor/jadwal-kuliah.md"},
    "importing": {"en": "office/importing.md", "id": "id/kantor/impor.md"},
    "changes": {"en": "office/changes.md", "id": "id/kantor/perubahan.md"},
    "theses": {"en": "office/theses.md", "id": "id/kantor/skripsi.md"},
    "records": {"en": "office/records.md", "id": "id/kantor/data-induk.md"},
    "printing": {"en": "office/printing.md", "id": "id/kantor/cetak.md"},
    "notices": {"en": "office/notices.md", "id": "id/kantor/pemberitahuan.md"},
}

# What the guides refer to, in English only.
_REFERENCES = {
    "tables": "reference/tables.md",
    "files": "reference/office-files.md",
    "rules": "reference/rules.md",
    "commands": "reference/command-line.md",
    "running": "administrator/running.md",
    "security": "administrator/security.md",
}
TOPICS = GUIDES | {topic: {"en": file} for topic, file in _REFERENCES.items()}
_DOCS = shipped_folder("docs").resolve()
_TOPIC_OF = {_DOCS / file: topic for topic, files in TOPICS.items() for file in files.values()}
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_LINK_TO_OTHER_LANGUAGE = re.compile(r"^\[(English|Bahasa Indonesia)\]\(.*\)$", re.MULTILINE)
Section = tuple[str, str]  # a guide, and its heading in English
FOR_OFFICE: dict[Section, tuple[str, ...]] = {
    ("rounds", "For the office"): ("schedules", "schedule_actions"),
    ("rounds", "The home page"): ("dashboard",),
    ("rounds", "Open an exam round"): ("rounds",),
    ("rounds", "Examiners and the chair"): ("round_panels",),
    ("timetable", "Starting a semester"): (
        *("semesters", "semester_week", "semester_groups", "semester_members", "semester_times"),
    ),
    ("timetable", "Classes"): ("semester_classes",),
    ("timetable", "Lecturers' wishes"): ("survey",),
    ("timetable", "Rules"): ("rules",),
    ("timetable", "One programme at a time"): ("programme_parts",),
    ("timetable", "Looking at the week"): ("sheets", "finder"),
    ("timetable", "What if"): ("scenarios",),
    ("importing", "Importing your files"): ("uploads",),
    ("changes", "The board"): ("board",),
    ("changes", "Versions"): ("versions",),
    ("changes", "When a lecturer cannot come"): ("absences",),
    ("changes", "One class meeting"): ("meetings",),
    ("changes", "Why something does not fit"): ("why",),
    ("theses", "Theses and registrations"): ("theses",),
    ("theses", "Assign supervisors"): ("titles",),
    ("theses", "Verify registrations"): ("registrations",),
    ("theses", "Act for somebody"): ("logs", "registering"),
    ("records", "The faculty's records"): ("records",),
    ("records", "Accounts"): ("accounts",),
    ("records", "When somebody leaves"): ("privacy",),
    ("printing", "Before the first letter"): ("stationery",),
    ("printing", "Issuing and printing"): ("papers", "letters"),
    ("notices", "Mail"): ("outbox",),
    ("notices", "WhatsApp"): ("whatsapp",),
    ("lecturers", "What the office can do for you"): ("marks", "revisions", "away", "wishes"),
    ("students", "Your account"): ("passwords",),
}
FOR_LECTURERS: dict[Section, tuple[str, ...]] = {
    ("lecturers", "Agenda"): ("diary", "finder"),
    ("lecturers", "Your calendar app"): ("calendars",),
    ("lecturers", "To do"): ("todo", "theses", "logs", "registrations"),
    ("lecturers", "Wishes"): ("wishes",),
    ("lecturers", "Time away"): ("away",),
    ("lecturers", "When you cannot come"): ("absences",),
    ("lecturers", "Moving or cancelling a class"): ("meetings",),
    ("lecturers", "Marks"): ("marks",),
    ("lecturers", "Revisions"): ("revisions",),
    ("lecturers", "Your account"): ("passwords",),
}
FOR_STUDENTS: dict[Section, tuple[str, ...]] = {
    ("students", "For students"): ("theses", "diary"),
    ("students", "Your classes"): ("diary.week", "sections"),
    ("students", "Calendar and reminders"): ("calendars",),
    ("students", "Title and supervisors"): ("titles",),
    ("students", "Supervision meetings"): ("logs",),
    ("students", "Register for a stage"): ("registering", "registrations"),
    ("students", "The exam and after"): ("marks", "revisions", "papers"),
    ("students", "Your account"): ("passwords",),
}
_READERS = ((is_staff, FOR_OFFICE), (is_lecturer, FOR_LECTURERS), (is_student, FOR_STUDENTS))


@pages.get(f"/help/<any({', '.join(TOPICS)}):topic>")
@allow("anyone")
def show(topic: str) -> ResponseReturnValue:
    language = str(get_locale())
    page = render_guide(topic, language, lambda other: url_for(".show", topic=other))
    others = {guide: headings_of(guide, language)[0] for guide in GUIDES if guide != topic}
    return render_template("common/help.html", page=page, others=others)


@pages.app_template_global()
def help_address(user: User) -> str:
    guide, heading = section_for(user, request.endpoint or "")
    return url_for("help.show", topic=guide, _anchor=anchor_in(guide, heading, str(get_locale())))


@dataclass(frozen=True)
class Page:
    language: str
    title: str
    html: Markup


def render_guide(topic: str, language: str, address_of: Callable[[str], str]) -> Page:
    """Renders a guide. `address_of` gives a topic's address; links to other files stay as plain words."""
    language = language if language in TOPICS[topic] else "en"
    path = _DOCS / TOPICS[topic][language]
    tokens = _parse(path)
    for opening, heading in _headings(tokens):
        opening.attrSet("id", anchor_of(heading))
    for token in tokens:
        token.attrs.pop("style", None)  # a column's alignment, which the content security policy forbids
        token.children = list(_relinked(token.children or [], path, address_of))
    html = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
    return Page(language, headings_of(topic, language)[0], Markup(html))


@cache
def headings_of(topic: str, language: str) -> tuple[str, ...]:
    return tuple(heading for _, heading in _headings(_parse(_DOCS / TOPICS[topic][language])))


def anchor_in(guide: str, english_heading: str, language: str) -> str:
    return anchor_of(headings_of(guide, language)[headings_of(guide, "en").index(english_heading)])


def anchor_of(heading: str) -> str:
    """Makes a heading's anchor as a repository's viewer does, so that one link serves both."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _parse(path: Path) -> list[Token]:
    return _MARKDOWN.parse(_LINK_TO_OTHER_LANGUAGE.sub("", path.read_text(encoding="utf-8")))


def _headings(tokens: list[Token]) -> Iterator[tuple[Token, str]]:
    return ((each, words.content) for each, words in pairwise(tokens) if each.type == "heading_open")


def _relinked(tokens: list[Token], source: Path, address_of: Callable[[str], str]) -> Iterator[Token]:
    topic = None
    for token in tokens:
        if token.type == "link_open":
            file, sign, anchor = str(token.attrs["href"]).partition("#")
            if topic := _TOPIC_OF.get((source.parent / file).resolve() if file else source):
                token.attrSet("href", address_of(topic) + sign + anchor)
        if topic or token.type not in ("link_open", "link_close"):
            yield token


def section_for(user: User, endpoint: str) -> Section:
    """Finds the section that explains a page, or else the first of the user's own guide."""
    tables = [table for reads, table in _READERS if reads(user)] or [FOR_STUDENTS]
    for table in tables:
        for name in (endpoint, endpoint.partition(".")[0]):
            if found := next((section for section, names in table.items() if name in names), None):
                return found
    return next(iter(tables[0]))
