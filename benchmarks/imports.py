"""Imports made-up students into a fresh portal through its pages, and times that. Exits 1 if it is slow.

python -m benchmarks.imports [--students N]
"""

import argparse
import re
import sys
import tempfile
import time
from io import BytesIO
from pathlib import Path

from flask import Flask
from flask.testing import FlaskClient
from sqlalchemy import func, select
from xlsxwriter import Workbook

from benchmarks.sample_portal import portal_with_office
from benchmarks.table import heading, row
from portal.models.database import db
from portal.models.faculty import Student
from portal.web.server import freeze_heap

TARGET_SECONDS = 10
_PROGRAMMES = ("Teknik Industri", "Informatika", "Teknik Sipil", "Matematika", "Teknik Elektro")

Rows = list[list[object]]


def student_list(count: int, semester: int) -> Rows:
    """Under a title and Indonesian headings. Every grade average differs from one semester to the next."""
    rows: Rows = [["DAFTAR MAHASISWA AKTIF (DATA REKAAN)"], []]
    rows.append(["No", "NIM", "Nama Mahasiswa", "Program Studi", "Angkatan", "IPK", "Email"])
    for n in range(1, count + 1):
        gpa, programme = f"3,{(n + semester) % 100:02}", _PROGRAMMES[n % len(_PROGRAMMES)]
        rows.append([n, 202_200_000 + n, f"Mahasiswa {n}", programme, 2020 + n % 6, gpa, f"m{n}@example.org"])
    return rows


def as_workbook(rows: Rows) -> bytes:
    content = BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Mahasiswa")
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells)
    return content.getvalue()


def as_csv(rows: Rows) -> bytes:
    return "\r\n".join(";".join(map(str, cells)) for cells in rows).encode("cp1252")


def value_of(name: str, page: str) -> str:
    if found := re.search(f'name="{name}" value="([^"]+)"', page):
        return found[1]
    raise SystemExit(f"The page has no {name}:\n{page}")


def office_of(app: Flask, password: str) -> FlaskClient:
    client = app.test_client()
    token = value_of("csrf_token", client.get("/login").text)
    client.post("/login", data={"csrf_token": token, "username": "office", "password": password})
    return client


def timed_import(client: FlaskClient, name: str, file: str, content: bytes) -> bool:
    """The target holds for the preview and the confirmation together."""
    form = {"csrf_token": value_of("csrf_token", client.get("/import").text)}
    began, processor = time.perf_counter(), time.process_time()
    preview = client.post("/import", data={**form, "files": (BytesIO(content), file)}, follow_redirects=True)
    shown = time.perf_counter()
    form["confirm"] = value_of("confirm", preview.text)
    result = client.post(preview.request.path, data=form, follow_redirects=True)
    ended = time.perf_counter()
    if not (counts := re.search(r"Added: (\d+)\. Changed: (\d+)\.", result.text)):
        raise SystemExit(f"{name}: the import was refused.")
    figures = (shown - began, ended - shown, ended - began, time.process_time() - processor)
    met = ended - began < TARGET_SECONDS
    row(name, *counts.groups(), *(f"{each:.2f} s" for each in figures), "met" if met else "MISSED")
    return met


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.imports")
    parser.add_argument("--students", type=int, default=5000)
    count = parser.parse_args().students
    workbook = as_workbook(student_list(count, 1))
    runs = (
        ("A workbook of new students", "mahasiswa.xlsx", workbook),
        ("The same workbook again", "mahasiswa.xlsx", workbook),
        ("A CSV file that changes them all", "mahasiswa.csv", as_csv(student_list(count, 2))),
    )
    with tempfile.TemporaryDirectory() as folder:
        app, password = portal_with_office(Path(folder))
        client = office_of(app, password)
        freeze_heap()
        print(f"{count} students in {len(_PROGRAMMES)} programmes, which the first import adds too.")
        heading("Import", "Added", "Changed", "Preview", "Confirm", "Both", "Processor", "Target")
        met = [timed_import(client, *run) for run in runs]
        with app.app_context():
            if (stored := db.session.scalar(select(func.count(Student.id)))) != count:
                raise SystemExit(f"The portal has {stored} students.")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
