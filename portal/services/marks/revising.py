"""The student hands in a revision, and each member who sat signs it off or returns it."""

from portal.engine.message import say
from portal.models.accounts import User
from portal.models.activities import Defense
from portal.models.database import db
from portal.models.faculty import Lecturer
from portal.models.revisions import Revision, SignOff
from portal.services.access import found, may_act_for_member, may_hand_in_revision, may_read_thesis, require
from portal.services.audit import audit, behalf
from portal.services.errors import RefusedError
from portal.services.faculty import today
from portal.services.files.storage import Upload, store
from portal.services.marks.clearing import clear, tell_student
from portal.services.marks.exams import exam_for
from portal.services.marks.outcomes import aftermath_of
from portal.services.notices import notify
from portal.services.transaction import transaction


def hand_in(user: User, defense_id: int, upload: Upload | None, note: str = "") -> Revision:
    """A late one is still taken. A new one replaces the last for those who have not signed."""
    with transaction():
        defense = exam_for(user, defense_id).defense
        require(may_hand_in_revision(user, defense))
        aftermath = aftermath_of(defense)
        if aftermath is None or not aftermath.revising:
            raise RefusedError(say("No revision is owed for this exam."))
        if upload is None:
            raise RefusedError(say("Choose the file of your revision."), field="file")
        last = aftermath.revisions[-1] if aftermath.revisions else None
        if last and (last.file.digest, last.note) == (upload.digest, note):
            if aftermath.students_turn:
                raise RefusedError(say("This is the same file that was returned."), field="file")
            return last
        revision = Revision(result=aftermath.result, file=store(user, upload, "file"), note=note)
        db.session.add(revision)
        audit(user, "revision.hand_in", defense, on_behalf_of=behalf(user, defense.student))
        news = say("{student} has handed in a revision for you to sign off.", student=defense.label)
        for signer in aftermath.signers:
            if signer.state != "signed":
                notify(signer.lecturer, news, link=f"/exams/{defense_id}")
    return revision


def answer(user: User, revision_id: int, lecturer_id: int, *, accepted: bool, note: str = "") -> None:
    """`revision_id` is the one that the member read. Who has returned it may still sign it off."""
    with transaction():
        revision = revision_for(user, revision_id)
        defense = revision.result.defense
        aftermath = found(aftermath_of(defense))
        signer = found(next((each for each in aftermath.signers if each.lecturer.id == lecturer_id), None))
        member = signer.lecturer
        require(may_act_for_member(user, member, defense))
        if signer.state == "signed":
            if accepted:
                return
            raise RefusedError(say("This revision is already signed off."))
        if revision is not aftermath.revisions[-1]:
            raise RefusedError(say("A newer revision has been handed in. Read that one first."))
        if not accepted and not note.strip():
            raise RefusedError(say("Say what must still be changed."), field="note")
        if signer.state == "returned" and signer.answer:
            if not accepted and signer.answer.note == note:
                return
            revision.sign_offs.remove(signer.answer)
            db.session.flush()
        revision.sign_offs.append(SignOff(lecturer_id=member.id, accepted=accepted, note=note, given_by=user))
        _announce_answer(user, defense, member, accepted=accepted, note=note)
        if accepted and all(each.state == "signed" or each is signer for each in aftermath.signers):
            clear(aftermath.result, today())


def revision_for(user: User, revision_id: int) -> Revision:
    revision = found(db.session.get(Revision, revision_id))
    thesis = revision.result.defense.thesis
    if not (thesis and may_read_thesis(user, thesis)):
        exam_for(user, revision.result.defense_id)  # refuses whoever did not sit
    return revision


def _announce_answer(user: User, defense: Defense, member: Lecturer, *, accepted: bool, note: str) -> None:
    for_whom = behalf(user, member)
    if accepted:
        audit(user, "revision.sign_off", defense, on_behalf_of=for_whom)
        tell_student(defense, say("{name} signed off your revision.", name=member.label))
    else:
        audit(user, "revision.return", defense, note=note, on_behalf_of=for_whom)
        tell_student(defense, say("{name} returned your revision: {note}", name=member.label, note=note))
