import pytest

from portal.models.database import db
from portal.models.revisions import Revision, SignOff
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import today
from portal.services.common.files import Upload
from portal.services.exams.marks import select_waiting_revisions
from portal.services.exams.results import answer_revision, hand_in_revision
from tests import factories
from tests.exams.marks_factories import closed, signed_off
from tests.exams.thesis_factories import PDF

BETTER = Upload("better.pdf", PDF.content + b"more")


@pytest.mark.sqlite_only
def test_a_returned_revision_goes_back_only_to_those_who_have_not_signed(office, exam, people):
    def reply(code, revision, **how):
        answer_revision(people[code], revision.id, people[code].lecturer_id, **how)

    def waited_on():
        panel = {code: account.lecturer_id for code, account in people.items() if account.lecturer_id}
        return [code for code, id in panel.items() if db.session.scalar(select_waiting_revisions(id))]

    result = closed(office, exam, "minor_revision")
    first = hand_in_revision(people["S1"], exam.id, PDF)
    reply("D1", first, accepted=True)
    reply("D2", first, accepted=False, note="Figure 2 is still blurred.")
    assert waited_on() == ["D3", "D4"]
    with pytest.raises(RefusedError, match="same file"):
        hand_in_revision(people["S1"], exam.id, PDF)
    second = hand_in_revision(people["S1"], exam.id, BETTER)
    assert waited_on() == ["D2", "D3", "D4"]
    with pytest.raises(RefusedError, match="newer revision"):
        reply("D3", first, accepted=True)
    for code in waited_on():
        assert result.cleared_on is None
        reply(code, second, accepted=True)
    assert (result.cleared_on, waited_on()) == (today(), [])


def test_double_clicks_make_no_second_record(office, exam):
    closed(office, exam, "major_revision")
    hand_in_revision(office, exam.id, PDF)
    revision = signed_off(office, exam)
    answer_revision(office, revision.id, exam.thesis.supervisors[0].id, accepted=True)
    assert (factories.count(Revision), factories.count(SignOff)) == (1, 4)


def test_who_returned_it_may_change_their_mind(office, exam, people):
    result = closed(office, exam, "minor_revision")
    answer_revision(
        people["D1"],
        hand_in_revision(office, exam.id, PDF).id,
        people["D1"].lecturer_id,
        accepted=False,
        note="No",
    )
    answer_revision(people["D1"], 1, people["D1"].lecturer_id, accepted=True)
    signed_off(office, exam)
    assert result.cleared_on == today()


@pytest.mark.parametrize("outcome", ["passed", "failed"])
@pytest.mark.sqlite_only
def test_only_a_pass_with_revision_takes_one(office, exam, outcome):
    closed(office, exam, outcome)
    with pytest.raises(RefusedError, match="No revision is owed"):
        hand_in_revision(office, exam.id, PDF)
