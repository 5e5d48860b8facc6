"""A page that stays open, and sends its forms as a browser would."""

from html import unescape
from html.parser import HTMLParser
from urllib.parse import urljoin


class _Forms(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.forms, self._open = [], None
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type")
        if tag == "form":
            self.forms.append((given.get("action") or "", {}))
        elif tag == "option" and self._open:
            if "selected" in given or self._open[-1] is None:
                self._open[-1] = given["value"]
        elif name and tag in ("input", "select", "textarea") and "form" not in given and kind != "file":
            values = self.forms[-1][1].setdefault(name, [])
            if tag != "input":
                self._open = values
                values.append(None if tag == "select" else "")
            elif "disabled" not in given and (kind not in ("checkbox", "radio") or "checked" in given):
                values.append(given.get("value") or "")

    def handle_data(self, data):
        if self._open and self.lasttag == "textarea":
            self._open[-1] += data.removeprefix("\r\n").replace("\r\n", "\n").replace("\n", "\r\n")

    def handle_endtag(self, tag):
        self._open = None if tag in ("select", "textarea") else self._open


class Tab:
    def __init__(self, client, url=None, response=None):
        self.client, self.response = client, response or client.get(url, follow_redirects=True)
        self.status, self.text = self.response.status_code, unescape(self.response.text)

    def form(self, having):
        """The action and fields of the first form with that field, or with that in its action."""
        forms = _Forms(self.response.text.partition("<main")[2]).forms
        action, fields = next(each for each in forms if having in each[1] or having in each[0])
        return urljoin(self.response.request.url, action), fields

    def __getitem__(self, name):
        return ",".join(self.form(name)[1][name])

    def send(self, having=None, /, **typed):
        """Sends the form that has the first of the typed fields, and returns the page that follows."""
        action, fields = self.form(having or next(iter(typed)))
        return Tab(self.client, response=self.client.post(action, data=fields | typed, follow_redirects=True))
