"""Times the board's hints, page and drops over real HTTP. Exits 1 if a target is missed.

python -m benchmarks.board [--cases FOLDER]
"""

import argparse
import json
import logging
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median
from urllib.parse import urlencode
from urllib.request import OpenerDirector

from flask import Flask

from benchmarks.sample_portal import change_data, portal_with_office, serve_in_background, signed_in, uploaded
from benchmarks.table import heading, row
from portal.engine.problem import Placement
from portal.engine.solve import Options, solve
from portal.services.drafts.problems import read_problem
from portal.services.drafts.saving import save_draft
from portal.services.plans.placements import version_to_engine
from portal.services.scheduling.board.editor import Card

TARGETS = {"month": 200, "telkom": 500}  # milliseconds
PICKED = 20
_CELL = r'data-day="(?P<day>.+?)" data-start="(?P<start>.+?)" data-room="(?P<room>.*?)"'


def timed(request: Callable[[], object]) -> tuple[float, float]:
    """Milliseconds on the clock, and of the processor, for the server and the client together."""
    wall, processor = time.perf_counter(), time.process_time()
    request()
    return 1000 * (time.perf_counter() - wall), 1000 * (time.process_time() - processor)


def timed_drops(
    browser: OpenerDirector, board: str, page: str, picked: Iterable[Placement]
) -> Iterator[tuple[float, float]]:
    """Each card that has another place goes to the best one."""
    [token], [seen] = (re.findall(f'data-{name}="([^"]+)', page) for name in ("csrf", "seen"))
    for at in picked:
        fields = {"card": Card(at.id, at).key, "seen": seen}
        hand = json.load(browser.open(f"{board}/hints?{urlencode(fields)}"))["hand"]
        if best := re.search(_CELL, hand):
            form = urlencode(fields | best.groupdict() | {"csrf_token": token}).encode()
            yield timed(partial(browser.open, f"{board}/drop", form))
            [seen] = re.findall('data-seen="([^"]+)', browser.open(board).read().decode())


def measure(app: Flask, address: str, browser: OpenerDirector, case: Path) -> bool:
    with app.app_context():
        plan = uploaded(case)
        draft = save_draft(plan.whole, solve(read_problem(plan), Options(first=True)))
        board, placements = f"{address}/schedules/{plan.id}/board", version_to_engine(draft)
        picked = placements[:: max(1, len(placements) // PICKED)]
        queries = [urlencode({"card": Card(at.id, at).key, "seen": draft.fingerprint}) for at in picked]

    def hints(query: str) -> None:
        assert json.load(browser.open(f"{board}/hints?{query}"))["cells"]

    def after_a_change(request: Callable[[], object]) -> tuple[float, float]:
        change_data(app)
        return timed(request)

    def get_page() -> str:
        return str(browser.open(board).read().decode())

    page = [after_a_change(get_page) for _ in range(3)]
    known = [timed(get_page) for _ in range(3)]
    usual = [timed(partial(hints, query)) for query in queries]
    cold = [after_a_change(partial(hints, query)) for query in queries[:5]]
    drops = list(islice(timed_drops(browser, board, get_page(), picked), 5))
    target = TARGETS[case.name]
    for name, times, limit in (
        ("hints", usual, target),
        ("hints after a change to the data", cold, target),
        ("page", known, 0),
        ("page after a change to the data", page, 0),
        ("drop", drops, 0),
    ):
        wall, processor = zip(*times, strict=True)
        figures = (f"{median(each):.0f} / {max(each):.0f} ms" for each in (wall, processor))
        row(
            f"`{case.name}`",
            name,
            *figures,
            f"{limit} ms: {'met' if max(wall) < limit else 'MISSED'}" if limit else "",
        )
    return max(wall for wall, _ in usual + cold) < target


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.board")
    parser.add_argument("--cases", type=Path, default=Path(__file__).parent.parent / "examples")
    cases = parser.parse_args().cases
    logging.getLogger("waitress").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as folder:
        app, password = portal_with_office(Path(folder))
        address = serve_in_background(app)
        browser = signed_in(address, "office", password)
        heading("Case", "Request", "Clock, median / worst", "Processor, median / worst", "Target")
        met = [measure(app, address, browser, cases / name) for name in TARGETS if (cases / name).is_dir()]
    if absent := [name for name in TARGETS if not (cases / name).is_dir()]:
        print(f"\nNot in {cases}, and so not run: {', '.join(absent)}.")
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
