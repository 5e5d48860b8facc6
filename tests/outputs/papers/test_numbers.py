from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest

from portal.models.accounts import User
from portal.models.database import db
from portal.services.common.errors import RefusedError
from portal.services.outputs.papers import letters
from portal.services.outputs.papers.letters import issue_letters
from portal.services.outputs.papers.numbering import set_numbering
from portal.services.outputs.papers.stationery import remove_signer
from tests.outputs.papers import conftest


def numbers(issued):
    return [each.number for each in issued]


def test_issuing_again_takes_no_number_and_a_count_set_back_steps_over_those_in_use(office, plan):
    set_numbering(office, "{nomor}", "2", yearly=False)
    assert numbers(issue_letters(office, plan.id, kind="invitation")) == ["2", "3"]
    assert issue_letters(office, plan.id, kind="invitation") == []
    with pytest.raises(RefusedError, match="taken, by letter 3"):
        set_numbering(office, "{nomor}", "3", yearly=False)
    set_numbering(office, "{nomor}", "1", yearly=False)
    assert numbers(issue_letters(office, plan.id, kind="assignment")) == ["1", "4"]


def test_a_yearly_count_starts_again_in_january(office, plan, monkeypatch):
    set_numbering(office, "{nomor}/{bulan_romawi}/{tahun}", "041", yearly=True)
    monkeypatch.setattr(letters, "today", lambda: date(2089, 12, 31))
    assert numbers(issue_letters(office, plan.id, kind="invitation")) == ["001/XII/2089", "002/XII/2089"]
    monkeypatch.setattr(letters, "today", lambda: date(2090, 1, 1))
    assert numbers(issue_letters(office, plan.id, kind="schedule")) == ["001/I/2090"]


def test_clerks_who_issue_at_once_number_each_paper_once(app, office, plan):
    user_id, plan_id = office.id, plan.id

    def clerk(kind):
        with app.app_context():
            return len(issue_letters(db.session.get(User, user_id), plan_id, kind=kind))

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(clerk, ["invitation", None, "minutes", None])) == 14
    assert sorted(each.serial for each in conftest.letters()) == list(range(1, 15))


def test_a_refusal_uses_no_number(office, plan, client):
    remove_signer(office, None)
    assert "Say who signs" in client.submit(f"/schedules/{plan.id}/papers").text
    client.submit("/letters/signers/faculty", name="Ratna", position="Dekan")
    assert numbers(issue_letters(office, plan.id, kind="schedule")) == ["001/JDW"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"pattern": "A/{tahun}"}, "needs {nomor}"),
        ({"pattern": "{nomor}/{year}"}, "Unknown here: {year}"),
        ({"pattern": "{nomor}/{tahun"}, "brace"),
        ({"yearly": "y"}, "needs {tahun}"),
        ({"upcoming": "0"}, "from 1 up"),
    ],
)
@pytest.mark.sqlite_only
def test_a_numbering_that_cannot_work_is_refused(client, typed, cause):
    page = client.submit("/letters/numbering", **{"pattern": "{nomor}", "upcoming": "1"} | typed)
    assert (page.status_code, cause in page.text) == (422, True)
