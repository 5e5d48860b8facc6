"""Reads a page as a browser would: its links, its forms, and whatever in it could run."""

from dataclasses import dataclass, field
from html.parser import HTMLParser

_NOT_TYPED = ("hidden", "checkbox", "radio", "file", "submit", "date", "month", "number", "time")


@dataclass
class Form:
    method: str = "GET"
    action: str = ""
    fields: dict[str, str] = field(default_factory=dict)
    texts: list[str] = field(default_factory=list)  # the fields that take any words
    files: list[str] = field(default_factory=list)
    buttons: list[tuple[str, dict[str, str]]] = field(default_factory=list)  # each one's action and value


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.links, self.refused, self.live, self._forms = [], set(), [], {}
        self._form = self._open = None
        self.feed(html)

    @property
    def forms(self):
        return list(self._forms.values())

    def handle_starttag(self, tag, attributes):
        given = {name: value or "" for name, value in attributes}
        is_script = tag == "script" and not given.keys() & {"src", "type"}
        addresses = [given[name] for name in ("href", "src", "action", "formaction") if name in given]
        runs = any(name.startswith("on") for name in given)
        if tag == "x-m" or is_script or runs or any(each.startswith("javascript:") for each in addresses):
            self.live.append(self.get_starttag_text())
        self.links += [given[name] for name in ("href", "hx-get") if name in given and tag != "link"]
        if tag == "form":
            self._form = self._forms.setdefault(given.get("id") or len(self._forms), Form())
            self._form.method, self._form.action = given.get("method", "get").upper(), given.get("action", "")
        elif form := self._forms.setdefault(given["form"], Form()) if "form" in given else self._form:
            self._control(form, tag, given)

    def handle_endtag(self, tag):
        self._form = None if tag == "form" else self._form
        self._open = None if tag in ("select", "textarea") else self._open

    def handle_data(self, data):
        if self._open and self._open[2] == "textarea":
            self._open[0].fields[self._open[1]] = data.strip()

    def _control(self, form, tag, given):
        name, kind = given.get("name"), given.get("type", "text")
        if given.get("aria-invalid") == "true":
            self.refused.add(name)
        if tag == "option" and self._open:
            form, name, _ = self._open
            if "selected" in given or not form.fields[name]:
                form.fields[name] = given.get("value", "")
        elif tag == "button":
            form.buttons.append((given.get("formaction", ""), {name: given.get("value", "")} if name else {}))
        elif kind == "file":
            form.files.append(name)
        elif name and name not in ("csrf_token", "typist") and tag in ("input", "select", "textarea"):
            if name not in form.fields or "checked" in given:
                form.fields[name] = given.get("value", "y" if kind == "checkbox" else "")
            self._open = None if tag == "input" else (form, name, tag)
            form.texts += [name] if tag != "select" and kind not in _NOT_TYPED else []
