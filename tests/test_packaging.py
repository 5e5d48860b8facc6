"""The wheel, installed outside the checkout, with this environment's dependencies."""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest

from tests.factories import EXAMPLES
from tests.servers import running

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The command, and an environment in which it finds the wheel before the checkout."""
    folder = tmp_path_factory.mktemp("installed")
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", folder]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, ROOT], check=True)
    # Numba takes the checkout's compiled search only if the installed source is the same.
    for compiled in ROOT.glob("portal/**/__pycache__/*.nb[ci]"):
        (cache := folder / compiled.parent.relative_to(ROOT)).mkdir(exist_ok=True)
        shutil.copy(compiled, cache)
    env = os.environ | {"PYTHONPATH": str(folder)}
    where = [sys.executable, "-c", "import portal.models.formats as d; print(d.migrations_folder())"]
    assert subprocess.check_output(where, env=env, cwd=folder, text=True).startswith(str(folder))
    return [str(folder / "bin" / "sidang")], env


def test_the_installed_package_solves_and_serves_the_demo(installed, demo_data, tmp_path):
    command, env = installed
    subprocess.run(
        [*command, "solve", EXAMPLES / "ipb", "--out", "r.json"], env=env, cwd=tmp_path, check=True
    )
    assert json.loads((tmp_path / "r.json").read_text())["cost"] == 19

    with running(["demo", "--data", demo_data], tmp_path, command=command, env=env) as (address, printed):
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        login = browser.open(f"{address}/login").read().decode()
        for path in re.findall(r'(?:src|href)="(/[^"]*static[^"]*)"', login):
            assert browser.open(address + path).read()
        assert "Untuk mahasiswa" in browser.open(f"{address}/help/students").read().decode()
        form = {
            "csrf_token": re.search(r'name="csrf_token" value="([^"]+)"', login)[1],
            "username": "office",
            "password": re.search(r"Password: (\S+)", printed)[1],
        }
        assert "Susun jadwal" in browser.open(f"{address}/login", urlencode(form).encode()).read().decode()


def test_wsgi_reads_the_environment_and_prints_the_setup_link(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SIDANG_DATA", str(tmp_path))
    monkeypatch.setenv("SIDANG_BASE_URL", "https://sidang.invalid/")
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.syspath_prepend(ROOT)
    app = runpy.run_path(ROOT / "wsgi.py")["app"]
    path = re.search(r"https://sidang\.invalid(/setup/\S+)", capsys.readouterr().err)[1]
    response = app.test_client().get(path)
    assert (response.status_code, "Secure" in response.headers["Set-Cookie"]) == (200, True)
