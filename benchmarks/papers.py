"""Issues every paper of an exam round, and downloads them over HTTP. Exits 1 if that is slow.

python -m benchmarks.papers [--case FOLDER]
"""

import argparse
import io
import resource
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

from benchmarks.sample_portal import getter, office_user, portal_with_office, serve_in_background, uploaded
from benchmarks.table import heading, row
from portal.engine.solve import Options, solve
from portal.models.accounts import User
from portal.models.database import db
from portal.models.plans import Plan
from portal.services.admin.demo.filling import add_stationery
from portal.services.drafts.problems import read_problem
from portal.services.drafts.saving import save_draft
from portal.services.outputs.papers.folders import batch_letters, load_paper_folder
from portal.services.outputs.papers.letters import issue_letters
from portal.services.scheduling.publishing import publish

TARGET_SECONDS = 20  # for 60 exams
_TITLE = (
    "Analisis Pengaruh Penjadwalan Produksi dan Pengendalian Persediaan terhadap Ketepatan Waktu "
    "Pengiriman pada Usaha Kecil dan Menengah (Studi Kasus Rekaan)"
)


def published_round(office: User, case: Path) -> Plan:
    """With made-up titles and names of a real length, where the case has none."""
    plan = uploaded(case)
    if plan.kind != "exams":
        raise SystemExit(f"{case} is not an exam round.")
    draft = save_draft(plan.whole, solve(read_problem(plan), Options(first=True)))
    for placement in publish(office, plan.whole, draft.id).placements:
        placement.activity.title = placement.activity.title or _TITLE
        for each in (seat.lecturer for seat in placement.seats):
            each.name = each.name or f"Dr. Ir. Dosen Rekaan {each.code}, S.T., M.T."
            each.nip = each.nip or "00000000 000000 0 000"
    db.session.commit()
    return plan


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers")
    parser.add_argument("--case", type=Path, default=Path(__file__).parent.parent / "examples" / "month")
    case = parser.parse_args().case
    with tempfile.TemporaryDirectory() as data:
        app, password = portal_with_office(Path(data))
        with app.app_context():
            office = office_user()
            add_stationery(office)
            plan_id = published_round(office, case).id
            get = getter(serve_in_background(app), "office", password)
            began, processor = time.perf_counter(), time.process_time()
            letters = issue_letters(office, plan_id)
            issuing = time.perf_counter() - began
            parts = range(1, len(batch_letters(load_paper_folder(office, plan_id), None)) + 1)
            files = [get(f"/schedules/{plan_id}/papers.pdf?part={part}") for part in parts]
            seconds, processor = time.perf_counter() - began, time.process_time() - processor
            exams = len({each.defense_id for each in letters} - {None})
    met = seconds < TARGET_SECONDS * max(1, exams / 60)
    heading("Exams", "Letters", "Pages", "Size", "Issuing", "In all", "Processor", "Memory", "Target")
    row(
        *map(str, (exams, len(letters), sum(len(PdfReader(io.BytesIO(each)).pages) for each in files))),
        f"{sum(map(len, files)) / 2**20:.1f} MB",
        *(f"{each:.1f} s" for each in (issuing, seconds, processor)),
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB",
        "met" if met else "MISSED",
    )
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
