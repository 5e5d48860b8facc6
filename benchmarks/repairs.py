"""Takes one day from one lecturer, repairs the schedule, and prints a table. Exits 1 if a target is missed.

python -m benchmarks.repairs [--cases FOLDER] [--days N] [NAME…]
"""

import argparse
import csv
import json
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from benchmarks.runs import Run, run_solve
from benchmarks.table import heading, row
from portal.engine.solve import prepare
from portal.tables.case import read_case

TARGET_SECONDS = 5
FIRST_SEARCH = ["--time-limit", "10"]


def lecturer_days(case: Path, first: Run, count: int) -> list[tuple[str, str, int]]:
    """With their duties: the fullest, and then others spread evenly down to the lightest."""
    own = {activity.id: activity.lecturers for activity in read_case(case).problem.activities}
    duties = Counter(
        (who, each["day"])
        for each in first.result["placements"]
        for who in (*own[each["id"]], *each["examiners"])
    )
    ranked = sorted(duties, key=lambda pair: (-duties[pair], pair))
    return [(*pair, duties[pair]) for pair in ranked[:: max(1, len(ranked) // count)][:count]]


def without_day(case: Path, folder: Path, who: str, day: str) -> Path:
    table = Path(
        shutil.copytree(case, folder / f"{who} {day}", copy_function=shutil.copyfile), "availability.csv"
    )
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines())) if table.exists() else []
    with table.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, ["who", "day", "from", "to", "level"])
        writer.writeheader()
        writer.writerows([*rows, {"who": who, "day": day, "level": "no"}])
    return table.parent


def repairs(case: Path, count: int) -> Iterator[tuple[str, str, int, Run]]:
    first = run_solve(case, FIRST_SEARCH, None)
    with tempfile.TemporaryDirectory() as folder:
        previous = Path(folder, "previous.json")
        previous.write_text(json.dumps(first.result))
        for who, day, duties in lecturer_days(case, first, count):
            changed = without_day(case, Path(folder), who, day)
            yield who, day, duties, run_solve(changed, ["--from", str(previous)], None)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.repairs")
    parser.add_argument("names", nargs="*", default=["month", "untirta"], help="the cases")
    parser.add_argument("--cases", type=Path, default=Path(__file__).parent.parent / "examples")
    parser.add_argument("--days", type=int, default=5, help="lecturer-days to try in each case")
    args = parser.parse_args()
    if absent := [name for name in args.names if not (args.cases / name).is_dir()]:
        parser.error(f"Not in {args.cases}: {', '.join(absent)}.")
    if seconds := prepare():
        print(f"Compiled the search, once, in {seconds:.0f} s.")

    heading("Case", "Lecturer", "Loses", "Duties that day", "Placed", "Moves", "Fewest", "Time", "Target")
    missed = 0
    for name in args.names:
        for who, day, duties, run in repairs(args.cases / name, max(1, args.days)):
            proved = run.result["fewest_moves"]
            met = proved and run.seconds < TARGET_SECONDS
            missed += not met
            row(
                *(f"`{name}`", who, day, duties, run.placed, run.result["moves"]),
                *("proved" if proved else "not proved", f"{run.seconds:.1f} s", "met" if met else "MISSED"),
            )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
