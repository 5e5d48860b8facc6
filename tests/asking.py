"""Answering the question that comes before a save with consequences."""

import html
import re

from sqlalchemy import select
from werkzeug.datastructures import MultiDict

from portal.messages import Message
from portal.models.database import db
from portal.models.notices import Notice
from portal.services.common.notices import is_addressed_to


def asked(page):
    """The consequences that the page asks about, as one text. Blank if it asks nothing."""
    listed = re.search(r'<ul class="text-break">(.*?)</ul>', page.text, re.S)
    return html.unescape(" ".join(re.findall(r"<li>(.*?)</li>", listed[1], re.S))) if listed else ""


def agree(client, page):
    """Presses "Yes, go on"."""
    address, form = re.search(r'action="([^"]*)" class="panel">(.*?)</form>', page.text, re.S).groups()
    fields = re.findall(r'<input type="hidden" name="([^"]*)" value="([^"]*)">', form)
    data = MultiDict((html.unescape(name), html.unescape(value)) for name, value in fields)
    return client.post(html.unescape(address), data=data, follow_redirects=True)


def told(person):
    notices = db.session.scalars(select(Notice).where(is_addressed_to(person)).order_by(Notice.id))
    return [str(Message.from_json(each.message)) for each in notices]
