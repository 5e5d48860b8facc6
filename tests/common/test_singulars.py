"""Counts of 1 read as the singular."""

import re

import pytest
from flask import render_template_string

from portal.messages import Message, agree, say
from portal.services.common.languages import format_message
from portal.translations.extraction import texts_by_area

TOO_FEW = "{who} sits on {count} panels, but the round has {has} sessions."


@pytest.mark.parametrize(
    ("message", "text"),
    [
        (say(TOO_FEW, who="1 days", count=2, has=1), "1 days sits on 2 panels, but the round has 1 session."),
        (say("{has} slots, but {count} are needed", has=1, count=2), "1 slot, but 2 are needed"),
        (say("{has} slots, but {count} are needed", has=0, count=1), "0 slots, but 1 is needed"),
        (say("{n} of {all} exams have a place", n=1, all=3), "1 of 3 exams has a place"),
        (say("{n} of {all} exams have a place", all=1, n=1), "1 of 1 exam has a place"),
        (say("{n} of {all} exams have a place", n=0, all=1), "0 of 1 exam has a place"),
        (say("{n} periods, from {a}, are derived", n=1, a="8"), "1 period, from 8, is derived"),
        (say("{n} open seats, {m} duties", n=1, m=1), "1 open seat, 1 duty"),
        (say("Version {n} has {m} classes", n=1, m=11), "Version 1 has 11 classes"),
    ],
)
def test_the_noun_and_the_verb_follow_their_own_count(message, text):
    assert str(message) == text


def test_a_stored_message_agrees_and_keeps_its_translation():
    stored = Message.from_json({"template": TOO_FEW, "values": {"who": "D1", "count": 2, "has": 1}})
    assert format_message(stored, "en").endswith("has 1 session.")
    assert "1 sesi" in format_message(stored, "id") and "round" not in format_message(stored, "id")


def test_a_page_agrees_too_and_escapes_its_values(app):
    with app.test_request_context():
        page = render_template_string('{{ _("%(who)s: %(n)d points, 5%%", who="<b>", n=1) }}')
    assert page == "&lt;b&gt;: 1 point, 5%"


def test_every_counted_noun_has_a_singular():
    counted = re.compile(r"[{(](count|total|limit|most|least|\w+s)(?:\}|\)d) (?:open |more )?[a-z]{2,}s\b")
    texts = (text for area in texts_by_area().values() for text in area if isinstance(text, str))
    found = [(text, each) for text in texts for each in counted.finditer(text)]
    plural = [text for text, each in found if each[0] in agree(text, {each[1]: 1})]
    assert len(found) > 40 and [text for text in plural if not re.search(r"[})d] (has|was)\b", text)] == []
