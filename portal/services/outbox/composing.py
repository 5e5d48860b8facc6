"""Puts one person's notices into a letter, in their language. Users' text goes only into its plain body."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import date

from portal.engine.message import Message, say
from portal.models.faculty import Lecturer
from portal.models.notices import Notice
from portal.services.diary.agenda import attended_by
from portal.services.diary.exams import exam_name, exams_between, time_and_place, title_and_panel
from portal.services.faculty import current_faculty, today
from portal.services.languages import in_language, language_of
from portal.services.mail import Email
from portal.services.outbox.recipients import Recipient
from portal.settings import Settings


def news_letter(notices: Sequence[Notice], to: Recipient, settings: Settings) -> Email:
    language = language_of(to.account, settings)
    paragraphs = [
        "\n".join(in_language(line, language) for line in lines)
        for lines in _paragraphs(notices, to, settings.base_url)
    ]
    key = hashlib.sha256(" ".join(f"{each.id}/{each.message}" for each in notices).encode()).hexdigest()
    subject = in_language(_subject(notices), language)
    return Email(to.address, subject, "\n\n".join(filter(None, paragraphs)), key[:32])


def _subject(notices: Sequence[Notice]) -> Message:
    if any(each.kind == "reminder" for each in notices):
        return say("Sidang: reminder of an exam")
    if len(notices) > 1:
        return say("Sidang: {count} notices for you", count=len(notices))
    return say("Sidang: a notice for you")


def _paragraphs(notices: Sequence[Notice], to: Recipient, base_url: str) -> Iterator[Sequence[Message | str]]:
    is_outsider = to.account is None and isinstance(to.person, Lecturer) and to.person.outside
    yield [say("Dear {name},", name=to.person.label)]
    for notice in notices:
        link = [base_url + notice.link] if notice.link and not is_outsider else []
        yield [Message.from_json(notice.message), *link]
    # A notice that points to the agenda is of little use to somebody who is not signed in, or cannot be.
    if any(each.link == "/agenda" or (each.kind == "reminder" and is_outsider) for each in notices):
        exams = exams_between(today(), date.max, attended_by(*to.ids))
        yield [say("Your exams, as they stand now:")] if exams else []
        for exam in exams:
            yield [exam_name(exam), *time_and_place(exam), *title_and_panel(exam)]
    yield [current_faculty().name]
