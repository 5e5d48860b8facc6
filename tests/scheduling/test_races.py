"""Two people act at the same instant. Each has read what they need before either gets the writers' lock."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier, local

import pytest
from sqlalchemy import event, select

from portal.models.accounts import User
from portal.models.database import db
from portal.models.letters import Letter, Letterhead, Signer
from portal.models.plans import Plan
from portal.models.registrations import Registration
from portal.models.versions import Version
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import list_active_stages
from portal.services.exams.registrations import submit_registration
from portal.services.exams.requirements import keep_documents
from portal.services.outputs.papers.letters import issue_letters
from portal.services.scheduling.publishing import publish
from tests import factories
from tests.exams.marks_factories import held_exam
from tests.exams.thesis_factories import PDF, bare_round, supervised_thesis


@pytest.fixture
def refusals_of(app, office):
    """Runs `act(user, argument)` for each argument at once, and returns the refusals."""

    def race(act, *arguments):
        line, thread, user_id = Barrier(len(arguments), timeout=60), local(), office.id

        def wait_at_the_lock(context, **_):
            if context.execution_options.get("only_a_lock") and vars(thread).pop("is_racing", False):
                line.wait()

        def run(argument):
            thread.is_racing = True
            with app.app_context():
                try:
                    act(db.session.get(User, user_id), argument)
                except RefusedError as refusal:
                    return refusal

        event.listen(db.engine, "before_cursor_execute", wait_at_the_lock, named=True)
        with ThreadPoolExecutor(len(arguments)) as pool:
            refusals = list(filter(None, pool.map(run, arguments)))
        db.session.expire_all()
        return refusals

    return race


@pytest.mark.parametrize("other", [factories.exam_round, factories.semester])
def test_of_two_clashing_schedules_one_is_published_and_the_other_is_told_why(office, refusals_of, other):
    plans = [factories.exam_round(office, "First"), other(office, "Second")]
    drafts = [(each.id, factories.draft(each).id) for each in plans]
    (refusal,) = refusals_of(
        lambda user, ids: publish(user, db.session.get(Plan, ids[0]).whole, ids[1]), *drafts
    )
    loser, winner = db.session.scalars(select(Version).order_by(Version.state)).all()
    assert (loser.state, winner.state) == ("draft", "published")
    assert winner.plan.name in " ".join(map(str, refusal.details))


@pytest.mark.parametrize(("exams", "letters"), [((0, 1, 2), 3), ((0, 0), 1)])
def test_letters_get_one_number_each_with_no_gap(refusals_of, exams, letters):
    ids = [held_exam(supervised_thesis(f"S{n}", [f"D{n}"]), examiners=(f"E{n}",)).id for n in range(letters)]
    db.session.add(Letterhead(id=1, lines=["Faculty"], address=[], city="Town", size="A4"))
    db.session.add(Signer(name="Dean", nip="1", position="Dean"))
    db.session.commit()
    assert (
        refusals_of(lambda user, n: issue_letters(user, defense_id=ids[n], kind="invitation"), *exams) == []
    )
    issued = db.session.scalars(select(Letter).order_by(Letter.serial)).all()
    assert [each.serial for each in issued] == list(range(1, letters + 1))
    assert sorted(each.defense_id for each in issued) == ids


def test_everybody_is_registered_and_nobody_twice(office, refusals_of):
    stage, round_id = list_active_stages()[0], bare_round().id
    stage_id, ids = stage.id, [supervised_thesis(f"S{number}").id for number in range(4)]
    for thesis_id in ids:
        keep_documents(office, thesis_id, stage, {each.id: PDF for each in stage.documents})
    (refusal,) = refusals_of(
        lambda user, each: submit_registration(user, each, stage_id, round_id), *ids, ids[0]
    )
    assert "already registered" in str(refusal.message)
    saved = db.session.scalars(select(Registration).order_by(Registration.thesis_id))
    assert [(each.thesis_id, len(each.documents)) for each in saved] == [(each, 1) for each in ids]
