"""Loads a timetable into a fresh portal, generates it, and times each view over HTTP. Exits 1 if one is slow.

python -m benchmarks.pages --case FOLDER [--repeats N] [--time-limit SECONDS]
"""

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median

from flask import Flask

from benchmarks.sample_portal import Sample, change_data, filled_portal, getter, serve_in_background
from benchmarks.table import heading, row
from portal.models.database import db
from portal.models.plans import Semester
from portal.services.drafts.problems import read_problem

TARGET_SECONDS = 1


def views(sample: Sample) -> Iterator[tuple[str, str, str]]:
    """A name, who looks, and the path."""
    plan, when = f"/schedules/{sample.plan_id}", f"when={sample.plan_id}-published"
    yield "A draft's day, room by room", "office", plan
    yield "A published day, room by room", "office", f"{plan}?version=published"
    yield "One programme", "office", f"{plan}/views/programme"
    for kind in ("group", "lecturer", "room"):
        yield f"One {kind}", "office", f"{plan}/views/{kind}"
        yield f"Every {kind}, to print", "office", f"{plan}/views/{kind}?all=1"
    yield "Room use", "office", f"{plan}/room-use"
    yield "A free room", "office", f"/free/rooms?{when}&weekday=Tue&start=09.00&end=11.00"
    people = f"lecturers={sample.lecturer_id}&students={sample.student}"
    yield "A time for everyone", "lecturer", f"/free/times?{when}&{people}"
    yield "Who has answered", "office", f"{plan}/wishes"
    yield "A lecturer's wishes", "office", f"/wishes/{sample.plan_id}/{sample.lecturer_id}"
    yield "A lecturer's agenda", "lecturer", "/agenda"
    yield "A student's week", "student", f"/week?day={sample.first_day}"
    yield "A student's sections", "student", "/sections?search="


def timed(
    name: str, work: Callable[[], object], repeats: int, before: Callable[[], None] | None = None
) -> bool:
    """The server runs in this process, so its processor time is counted along with the client's."""
    walls, processor = [], []
    for _ in range(repeats):
        if before:
            before()
        began = time.perf_counter(), time.process_time()
        work()
        walls.append(time.perf_counter() - began[0])
        processor.append(time.process_time() - began[1])
    met = median(walls) < TARGET_SECONDS
    figures = (median(walls), max(walls), median(processor))
    row(name, *(f"{each:.2f} s" for each in figures), "met" if met else "MISSED")
    return met


def build_problem(app: Flask, plan_id: int) -> None:
    """With nothing loaded yet, as in a request."""
    with app.app_context():
        read_problem(db.session.get_one(Semester, plan_id))


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.pages")
    parser.add_argument("--case", type=Path, required=True, help="the folder of a weekly timetable")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=60, help="for generating")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        app, sample = filled_portal(Path(folder), args.case, args.time_limit)
        print(f"{args.case.name}: {sample.placed} of {sample.total} meetings placed and published.")
        heading("View", "Median", "Slowest", "Processor", "Target")
        address = serve_in_background(app)
        get = {who: getter(address, who, sample.password) for who in ("office", "lecturer", "student")}
        met = [timed(name, partial(get[who], path), args.repeats) for name, who, path in views(sample)]
        for name, work in (
            ("A draft's day", partial(get["office"], f"/schedules/{sample.plan_id}")),
            ("`problem_of`", partial(build_problem, app, sample.plan_id)),
        ):
            met.append(
                timed(f"{name}, after a change to the data", work, args.repeats, partial(change_data, app))
            )
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
