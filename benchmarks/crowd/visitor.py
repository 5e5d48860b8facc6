"""One person's browser, which keeps the time of every page."""

import re
import time
from dataclasses import dataclass
from http.client import HTTPException
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from werkzeug.test import encode_multipart

from benchmarks.crowd.faculty import Person

_PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class Timing:
    page: str
    seconds: float  # with any redirect that follows
    error: str = ""


class Visitor:
    def __init__(self, address: str, person: Person, password: str) -> None:
        self.person, self.timings = person, list[Timing]()
        self._address, self._token = address, ""
        self._browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self.open("/login")
        self.open("/login?next=/account", username=person.username, password=password)
        if error := self.timings[-1].error:
            raise SystemExit(f"A {person.role} could not sign in: {error}")
        self.timings.clear()

    def open(self, path: str, **fields: object) -> str:
        """With `fields` it sends a form. Anything but a page for someone signed in counts as an error."""
        request, page, error = Request(self._address + path), "", ""
        if fields:
            boundary, request.data = encode_multipart({"csrf_token": self._token, **fields})
            request.add_header("Content-Type", f"multipart/form-data; boundary={boundary}")
        began = time.perf_counter()
        try:
            with self._browser.open(request, timeout=_PATIENCE_SECONDS) as response:
                page, error = response.read().decode(), "signed out" if "/login" in response.url else ""
        except (OSError, HTTPException) as failure:
            error = str(failure)
        name = f"{self.person.role} {'POST ' if fields else ''}{path}"
        self.timings.append(Timing(re.sub(r"(?<=theses/)\d+", "N", name), time.perf_counter() - began, error))
        if token := re.search(r'name="csrf_token" value="([^"]+)"', page):
            self._token = token[1]
        return page
