"""Watches a job that runs in a process of its own."""

import subprocess

from portal.engine.check import check
from portal.models.database import db
from portal.services.drafts.problems import read_problem
from portal.services.plans.placements import version_to_engine
from portal.services.plans.versions import find_draft


def fresh(job):
    db.session.expire_all()
    return job


def assert_valid_draft(plan):
    verdict = check(read_problem(plan), version_to_engine(find_draft(plan.whole)))
    assert (verdict.placed, verdict.faults) == (60, ())


def living():
    """Each process's parent."""
    table = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True, check=True)
    rows = map(str.split, table.stdout.splitlines())
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


def family_of(pid):
    return {pid} | {child for child, parent in living().items() if parent == pid}
