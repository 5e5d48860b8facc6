"""A crowd on the demo's faculty, served by real processes on each database. Exits 1 if a target is missed.

python -m benchmarks.load [--database sqlite|postgresql] [--servers 2] [--scale 10] [--pages] [--demo FOLDER]

First 50 people read pages while a search runs, each pausing 2 to 8 seconds between two pages. Then 500
students, already signed in, each open their form and send it with a document, all within one minute.
"""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from io import BytesIO
from itertools import cycle, product
from pathlib import Path
from random import Random
from statistics import median
from tempfile import TemporaryDirectory

from flask import Flask
from sqlalchemy import func, select
from werkzeug.datastructures import FileStorage

from benchmarks.crowd.faculty import Crowd, Person, filled_faculty
from benchmarks.crowd.visitor import Timing, Visitor
from benchmarks.table import Tally, heading, row
from portal.models.database import db, open_database
from portal.models.jobs import Job
from portal.models.registrations import Registration
from portal.services.admin.demo.theses import make_sample_pdf
from portal.settings import Settings
from tests.postgresql import running_cluster
from tests.servers import SIDANG, running

READERS, LATECOMERS, LAST_MINUTE = 50, 500, 60
THINKING_SECONDS = 2, 8
TARGET_SECONDS = 0.3
DOCUMENT = make_sample_pdf("draft").content.replace(b"xref", b"%" + b"x" * 500_000 + b"\nxref", 1)


@contextmanager
def served(data: Path, database: str, servers: int) -> Iterator[list[str]]:
    """Yields their addresses. Meanwhile `db` is their database."""
    with ExitStack() as stack:
        is_postgresql = database == "postgresql"
        url = stack.enter_context(running_cluster(durable=True)).new_database() if is_postgresql else ""
        settings = Settings(data=data, database_url=url, time_limit=3600)
        env = os.environ | settings.as_environment() | {"SIDANG_SMTP_HOST": ""}
        if is_postgresql:
            subprocess.run([*SIDANG, "move-to-postgresql"], env=env, check=True, stdout=subprocess.DEVNULL)
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            worker = stack.enter_context(subprocess.Popen([*SIDANG, "worker"], env=env, **quiet))
            stack.callback(worker.terminate)
        addresses = [stack.enter_context(running(["serve"], data, env=env))[0] for _ in range(servers)]
        stack.enter_context(open_database(Flask(__name__), settings).app_context())
        yield addresses


def _visitors(addresses: list[str], people: list[Person], password: str) -> list[Visitor]:
    return [Visitor(address, person, password) for address, person in zip(cycle(addresses), people)]


def read_during_a_search(addresses: list[str], crowd: Crowd, seconds: float) -> tuple[list[Timing], bool]:
    """The timings, and whether the search ran from their start to their end."""
    for address, person in product(addresses, {each.role: each for each in crowd.readers}.values()):
        early = Visitor(address, person, crowd.password)  # as for a server that has been up a while
        for page in person.pages:
            early.open(page)
    visitors = _visitors(addresses, crowd.readers, crowd.password)
    office = Visitor(addresses[0], crowd.readers[0], crowd.password)
    office.open(f"/schedules/{crowd.round_id}/generate", go=1)
    job = db.session.scalars(select(Job)).one()
    while _fresh(job).active and not job.placed:
        time.sleep(0.2)
    end = time.monotonic() + seconds

    def read(number: int) -> None:
        random, visitor = Random(number), visitors[number]
        pause = random.uniform(0, sum(THINKING_SECONDS) / 2)
        while time.monotonic() + pause < end:
            time.sleep(pause)
            visitor.open(random.choice(visitor.person.pages))
            pause = random.uniform(*THINKING_SECONDS)

    with ThreadPoolExecutor(len(visitors)) as pool:
        reading = pool.map(read, range(len(visitors)))
        while time.monotonic() < end:  # as the page of whoever pressed Generate does
            office.open(f"/jobs/{job.id}/progress")
            time.sleep(1)
        list(reading)
    ran_throughout = _fresh(job).state == "running"
    office.open(f"/jobs/{job.id}/stop", go=1)
    while _fresh(job).active:
        time.sleep(0.2)
    failures = [each for each in office.timings if each.error]  # its quick answers would flatter the rest
    return [each for visitor in visitors for each in visitor.timings] + failures, ran_throughout


def register_at_the_last_minute(addresses: list[str], crowd: Crowd) -> tuple[list[Timing], int]:
    """The timings, and how many registrations the database gained, each with its document."""
    visitors, random = _visitors(addresses, crowd.latecomers, crowd.password), Random(0)
    saved = select(func.count(Registration.id)).where(Registration.documents.any())
    before, began = db.session.scalars(saved).one(), time.monotonic()

    def register(visitor: Visitor, arrival: float) -> None:
        time.sleep(max(0, began + arrival - time.monotonic()))
        files = {each: FileStorage(BytesIO(DOCUMENT), "draft.pdf") for each in crowd.document_fields}
        (form,) = visitor.person.pages
        visitor.open(form)
        visitor.open(form, round=crowd.round_id, **files)

    with ThreadPoolExecutor(len(visitors)) as pool:
        list(pool.map(register, visitors, [random.uniform(0, LAST_MINUTE) for _ in visitors]))
    gained = db.session.scalars(saved).one() - before
    return [each for visitor in visitors for each in visitor.timings], gained


def _fresh(job: Job) -> Job:
    db.session.rollback()
    return job


def percentile_95(timings: Sequence[Timing]) -> float:
    return sorted(each.seconds for each in timings)[int(0.95 * len(timings))]


def figures(timings: Sequence[Timing]) -> tuple[object, ...]:
    seconds = [each.seconds for each in timings]
    times = (f"{1000 * each:.0f} ms" for each in (median(seconds), percentile_95(timings), max(seconds)))
    return len(timings), sum(bool(each.error) for each in timings), *times


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load")
    parser.add_argument("--database", choices=("sqlite", "postgresql"), help="default: both")
    parser.add_argument("--servers", type=int, default=2, help="web processes on PostgreSQL")
    parser.add_argument("--scale", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=45, help="of reading")
    parser.add_argument(
        "--demo", type=Path, help="copy this folder of `sidang demo --data`, to save making one"
    )
    parser.add_argument("--pages", action="store_true", help="also show each page's figures")
    args, tally, by_page = parser.parse_args(), Tally(), defaultdict(list)
    columns = ("Pages", "Errors", "Median", "95th percentile", "Slowest")
    with TemporaryDirectory() as folder:
        if args.demo:
            shutil.copytree(args.demo, Path(folder, "filled"))
        crowd = filled_faculty(Path(folder, "filled"), args.scale, READERS, LATECOMERS)
        print(f"{args.demo or f'Scale {args.scale}'}.")
        print("Readers pause {} to {} seconds between two pages.".format(*THINKING_SECONDS))
        heading("Database", "Servers", "Crowd", *columns, "Target")
        for database in [args.database] if args.database else ["sqlite", "postgresql"]:
            data = shutil.copytree(Path(folder, "filled"), Path(folder, database))
            with served(data, database, args.servers if database == "postgresql" else 1) as addresses:
                reading, searched = read_during_a_search(addresses, crowd, args.seconds)
                is_met = searched and percentile_95(reading) < TARGET_SECONDS and not _errors(reading)
                name = f"{READERS} readers, {'during a search' if searched else 'BUT THE SEARCH ENDED'}"
                row(database, len(addresses), name, *figures(reading), tally.verdict(is_met))
                sending, saved = register_at_the_last_minute(addresses, crowd)
                name, is_met = (
                    f"{saved} of {LATECOMERS} registered",
                    saved == LATECOMERS and not _errors(sending),
                )
                row(database, len(addresses), name, *figures(sending), tally.verdict(is_met))
            for each in reading + sending:
                by_page[database, each.page].append(each)
    if args.pages or tally.missed:
        heading("Database", "Page", *columns, "Kinds of error")
        for key, timings in sorted(by_page.items()):
            row(*key, *figures(timings), "; ".join(_errors(timings)))
    return int(tally.missed > 0)


def _errors(timings: Sequence[Timing]) -> set[str]:
    return {each.error for each in timings if each.error}


if __name__ == "__main__":
    sys.exit(main())
