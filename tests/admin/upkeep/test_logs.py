import os
import re
import subprocess
import sys

import pytest

from portal.logs import without_secrets
from tests.admin.upkeep.manual import FILES

CRASHES = """
import os, sys, threading
from flask import Flask
from sqlalchemy import text
from portal.logs import start_logging
from portal.models.database import db, open_database
from portal.settings import Settings

start_logging()
app = open_database(Flask("portal.web"), Settings.from_environment())
app.get("/activate/<token>")(lambda token: db.session.execute(text("SELECT :a FROM t"), {"a": token[::-1]}))
app.test_client().get("/activate/" + os.environ["TOKEN"])
thread = threading.Thread(target=int, args=[os.environ["SIDANG_SMTP_PASSWORD"]])
thread.start()
thread.join()
float(os.environ["SIDANG_SMTP_PASSWORD"])
"""


def test_crashes_are_logged_without_token_parameter_or_password(tmp_path):
    token, password = "a-token-that-lets-someone-in", "hunter22"
    variables = {
        "SIDANG_DATA": str(tmp_path),
        "DATABASE_URL": "",
        "TOKEN": token,
        "SIDANG_SMTP_PASSWORD": password,
    }
    run = subprocess.run(
        [sys.executable, "-c", CRASHES], env=os.environ | variables, capture_output=True, text=True
    )
    told = ("Exception on /activate/[hidden]", "no such table", "for int()", "to float")
    assert [each for each in told if each not in run.stderr] == []
    assert [each for each in (token, token[::-1], password) if each in run.stderr] == []


@pytest.mark.parametrize(
    ("line", "logged"),
    [
        ("GET /f/calendar/WzEsMl0.abc-DEF_0123456789.ics failed", "GET /f/calendar/[hidden] failed"),
        ("postgresql://sidang:p@ss/word@db/sidang", "postgresql://sidang:[hidden]@db/sidang"),
        ("host=db password=other user=x", "host=db password=[hidden] user=x"),
        ("bad p@ss-word, bad p%40ss-word", "bad [hidden], bad [hidden]"),
        ("duplicate\nDETAIL:  Key (code)=(S1) exists.\n[SQL: …]", "duplicate\nDETAIL: [hidden]\n[SQL: …]"),
        ('File "/portal/services/accounts/setup.py"', 'File "/portal/services/accounts/setup.py"'),
    ],
)
def test_each_kind_of_secret_is_hidden(monkeypatch, line, logged):
    monkeypatch.setenv("DATABASE_URL", "postgresql://sidang:p%40ss-word@db/sidang")
    assert without_secrets(line) == logged


def test_every_route_with_a_token_is_hidden_here_and_by_nginx(app):
    token = "0123456789ab"
    paths = [
        rule.build({"token": token})[1] for rule in app.url_map.iter_rules() if "token" in rule.arguments
    ]
    hidden_by_nginx = re.search(r"\((activate[\w|]+)\)", FILES["sidang.conf"])[1].split("|")
    assert {path.split("/")[1] for path in paths} == set(hidden_by_nginx)
    assert token not in without_secrets(" ".join(paths))
