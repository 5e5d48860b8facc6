"""Each case against the result that it should reach, and in what time."""

from typing import NamedTuple

from benchmarks.runs import Run
from benchmarks.solving.bench import Bench
from benchmarks.table import heading, row


class Target(NamedTuple):
    case: str
    seconds: int
    placed: int
    cost: int
    gap: float | None = 0.0  # the share of the cost by which the bound may lie below it; None: no bound
    megabytes: int = 1500
    reasons_name: tuple[str, ...] = ()  # every reason names one of these

    def is_proved(self, run: Run) -> bool:
        cost, bound = run.result["cost"], run.result["bound"]
        if not self.gap:
            return self.gap is None or run.result["status"] == "optimal"
        return bound is not None and cost - bound <= self.gap * cost

    def is_in_time(self, run: Run) -> bool:
        return run.seconds <= self.seconds and run.megabytes < self.megabytes

    def is_met(self, run: Run) -> bool:
        reasons = [each["reason"] for each in run.result["unplaced"]]
        return (
            self.is_proved(run)
            and self.is_in_time(run)
            and run.placed >= self.placed
            and run.result["cost"] <= self.cost
            and all(any(name in reason for name in self.reasons_name) for reason in reasons)
        )

    def __str__(self) -> str:
        return f"optimal in {self.seconds} s" if self.gap == 0 else f"{self.cost:,} in {self.seconds} s"


TARGETS = {
    target.case: target
    for target in (
        Target("untirta", 3, 90, 4),
        Target("untirta-3-rooms", 30, 72, 0, reasons_name=("too few rooms",)),
        Target("ipb", 3, 12, 19),
        Target("ranked", 3, 44, 17),
        Target("labs", 3, 65, 0),
        Target("pattimura-one-day", 3, 7, 14, reasons_name=("D09", "D06")),
        Target("pattimura-two-days", 3, 10, 23),
        Target("pattimura-open-seats", 3, 10, 73),
        Target("itera", 10, 48, 526, gap=1.0, reasons_name=("D05",)),
        Target("month", 10, 60, 1215, gap=0.15),
        Target("month-x10", 60, 600, 12600, gap=None),
        Target("telkom", 30, 712, 3),
    )
}
COLUMNS = ("Placed", "Cost", "Bound", "Time", "Memory", "Judge")


def figures(run: Run) -> tuple[object, ...]:
    bound = "none" if run.result["bound"] is None else f"{run.result['bound']:,}"
    return (
        run.placed,
        f"{run.result['cost']:,}",
        "optimal" if run.result["status"] == "optimal" else bound,
        f"{run.seconds:.1f} s",
        f"{run.megabytes:.0f} MB",
        run.judged,
    )


def measure(bench: Bench) -> None:
    heading("Case", "Target", *COLUMNS, "")
    for name in bench.among(TARGETS):
        target = TARGETS[name]
        run = bench.run(name, "--time-limit", target.seconds)
        row(f"`{name}`", target, *figures(run), bench.verdict(target.is_met(run), run))
        if target.gap != 0:
            bench.to_plot[name] = run
