"""Finds every request that the portal takes, from its route map and its own pages, and sends them."""

import re
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from io import BytesIO
from itertools import product
from urllib.parse import parse_qsl, urljoin, urlsplit

from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.exceptions import HTTPException

from portal.models.database import db
from portal.web.common.guard import rule_of
from tests.exams.thesis_factories import PDF
from tests.walks.markup import Page

GUESSES = ("70", "2091-01-15", str(date.today() - timedelta(days=9)), "08.00")
_ASK_FOR_PASSWORDS = ("sign_in", "activation", "passwords", "privacy")  # hashing is slow on purpose


@dataclass(frozen=True)
class Ask:
    method: str
    endpoint: str
    arguments: dict
    who: str = "root"
    query: dict = field(default_factory=dict)
    fields: dict = field(default_factory=dict)
    texts: tuple = ()
    files: dict = field(default_factory=dict)
    json: object = None
    status: int = 0  # of its answer
    mimetype: str = ""
    is_page: bool = False  # and not a part of one, or a refusal
    read: frozenset = frozenset()  # each name that the view looked for in the query or the form

    def __str__(self):
        sent = {**self.arguments, **self.query, **self.fields, **self.files, "json": self.json}
        return f"{self.who} {self.method} {self.endpoint} " + " ".join(
            f"{k}={v!r:.30}" for k, v in sent.items() if v
        )


class Noting(ImmutableMultiDict):
    names = set()  # noqa: RUF012

    def __getitem__(self, name):
        self.names.add(name)
        return super().__getitem__(name)

    def getlist(self, name, type=None):
        self.names.add(name)
        return super().getlist(name, type)


class Walker:
    def __init__(self, app, faculty, client_of, connection):
        self.app, self.faculty, self.connection = app, faculty, connection
        self._urls, self._clients, self._open_to = app.url_map.bind("localhost"), {}, {}
        rules = {endpoint: rule_of(endpoint) for endpoint in app.view_functions}
        for who, user in {**faculty.owners, **faculty.outsiders, "stranger": None}.items():
            client = client_of(user)
            token = re.search(r'name="csrf_token" value="([^"]+)"', client.get("/login").text)[1]
            self._clients[who] = client, client.get_cookie("sidang").value, token
            self._open_to[who] = {
                endpoint: rule == "anyone" or bool(user and rule(user)) for endpoint, rule in rules.items()
            }

    @contextmanager
    def undone(self):
        """Whatever requests commit inside is rolled back, so that each finds the same faculty."""
        kept = dict(db.sessionmaker.kw)
        db.sessionmaker.configure(bind=self.connection, binds=None, join_transaction_mode="create_savepoint")
        self.connection.exec_driver_sql("BEGIN" if self.connection.dialect.name == "sqlite" else "SELECT 1")
        try:
            yield
        finally:
            self.connection.rollback()
            db.sessionmaker.kw = kept

    def send(self, ask, follow=False, token=True):
        client, cookie, csrf = self._clients[ask.who]
        client.set_cookie("sidang", cookie)  # the last request may have signed out
        files = {name: (BytesIO(content), filename) for name, (filename, content) in ask.files.items()}
        body = {"data": ask.fields | files} if ask.json is None else {"json": ask.json}
        return client.open(
            self._urls.build(ask.endpoint, ask.arguments, method=ask.method),
            method=ask.method,
            query_string=ask.query,
            headers={"X-CSRFToken": csrf} if token else {},
            follow_redirects=follow,
            **body,
        )

    def routes(self):
        """Each route and method, once for each word that its address can hold, with the ids to try."""
        for rule in self.app.url_map.iter_rules():
            words = {
                name: sorted(kind.items) for name, kind in rule._converters.items() if hasattr(kind, "items")
            }
            ids = {
                name: self._values_for(rule, name) for name in sorted(rule._converters.keys() - words.keys())
            }
            for method, chosen in product(sorted(rule.methods & {"GET", "POST"}), _every(words)):
                yield [Ask(method, rule.endpoint, chosen | each) for each in _every(ids)]

    def explore(self):
        """What the faculty's own people can ask, and get an answer to."""
        self._seen, self._waiting = set(), []
        asks = [ask for tries in self.routes() for ask in self._reach(tries)]
        while self._waiting:
            asks += filter(None, [self._try(self._waiting.pop(0))])
        return sorted(asks, key=lambda ask: (ask.status >= 400, -len(ask.fields)))  # the fullest first

    def pages(self):
        """Each whole page that an address of the route map shows, without following any link."""
        self._seen, self._waiting = set(), []
        found = [ask for tries in self.routes() if tries[0].method == "GET" for ask in self._reach(tries)]
        return [ask for ask in found if ask.is_page]

    def path_of(self, ask):
        return self._urls.build(ask.endpoint, ask.arguments | ask.query)

    def _values_for(self, rule, name):
        values = self.faculty.values
        known = values.get(f"{rule.endpoint.split('.')[0]}.{name}") or values.get(name)
        assert known, f"Add a row for <{name}> of {rule} to tests/walks/faculty.py."
        return known

    def _reach(self, tries):
        """A page is seen with each kind of row, and by each kind of owner. One change of a kind is enough."""
        reached = []
        for who in self.faculty.owners:
            for ask in tries if who == "root" or not reached else reached[:1] * (tries[0].method == "GET"):
                ask = self._with_what_is_sent(replace(ask, who=who))
                if self.may_open(ask) and (found := self._try(ask)):
                    reached.append(found)
                    if ask.method == "POST" and found.status != 409:
                        return reached
        return reached

    def _with_what_is_sent(self, ask):
        for (start, plan_id), sent in self.faculty.sent.items():
            if ask.endpoint.startswith(start) and ask.arguments.get("plan_id") == plan_id:
                return replace(ask, **{"query" if ask.method == "GET" else "fields": sent})
        return ask

    def may_open(self, ask):
        """By the route's rule alone."""
        return self._open_to[ask.who][ask.endpoint]

    def _try(self, ask, guesses=GUESSES):
        """A field that is refused gets one guess after another, to reach what lies behind the form."""
        Noting.names.clear()
        with self.undone():
            response = self.send(ask)
        if response.status_code == 404:
            return None
        if response.status_code == 422 and guesses and ask.endpoint.split(".")[0] not in _ASK_FOR_PASSWORDS:
            refused = Page(response.text).refused & ask.fields.keys()
            if refused:
                return self._try(
                    replace(ask, fields=ask.fields | dict.fromkeys(refused, guesses[0])), guesses[1:]
                )
        if response.status_code == 415:
            row = {"key": "k", "id": None, "typed": {"course": "Baru", "credits": "1"}, "seen": {}}
            return replace(ask, json=[row])
        if response.mimetype == "text/html" and ask.method == "GET":
            self._follow(ask, response)
        return replace(
            ask,
            status=response.status_code,
            mimetype=response.mimetype,
            is_page=response.status_code == 200 and response.data.lstrip().startswith(b"<!doctype html>"),
            read=frozenset(Noting.names - {"csrf_token", "typist"}),
        )

    def _follow(self, ask, response):
        page, here = Page(response.text), response.request.url
        for link in (each for each in page.links if "?" in each):
            self._queue(ask.who, "GET", urljoin(here, link), {})
        for form in page.forms:
            for action, pressed in form.buttons or [("", {})]:
                address, files = (
                    urljoin(here, action or form.action),
                    dict.fromkeys(form.files, ("a.pdf", PDF.content)),
                )
                self._queue(
                    ask.who, form.method, address, form.fields | pressed, texts=tuple(form.texts), files=files
                )

    def _queue(self, who, method, address, fields, **more):
        parts = urlsplit(address)
        try:
            endpoint, arguments = self._urls.match(parts.path, method)
        except HTTPException:
            return
        query = dict(parse_qsl(parts.query)) | (fields if method == "GET" else {})
        kind = (method, endpoint, fields.get("action"), frozenset(query), frozenset(map(shape, fields)))
        if parts.netloc == "localhost" and (query or fields or more.get("files")) and kind not in self._seen:
            self._seen.add(kind)
            self._waiting.append(
                Ask(method, endpoint, arguments, who, query, {} if method == "GET" else fields, **more)
            )


def shape(name):
    """The same for the fields of each row of a table."""
    return re.sub(r"\d+|Mon|Tue|Wed|Thu|Fri", "", name)


def _every(choices):
    return [dict(zip(choices, chosen, strict=True)) for chosen in product(*choices.values())]
