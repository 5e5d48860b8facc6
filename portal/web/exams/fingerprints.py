"""What an answer about a thesis rests on. A page sends these back as `seen`."""

from portal.models.registrations import Registration
from portal.models.supervision_logs import SupervisionLog
from portal.models.theses import Thesis
from portal.services.exams.published import find_registration_placement
from portal.web.common.seen import fingerprint


def fingerprint_log(log: SupervisionLog) -> str:
    return fingerprint("log", log.id, log.lecturer_id, log.held_on, log.summary, log.state, log.note)


def fingerprint_title(thesis: Thesis) -> str:
    return fingerprint("title", thesis.id, thesis.title, sorted(thesis.fields))


def fingerprint_registration(registration: Registration) -> str:
    """Covers what the student sent, and not the approvals, which supervisors give side by side."""
    documents = sorted((each.requirement_id, each.file.digest) for each in registration.documents)
    title = fingerprint_title(registration.thesis)
    return fingerprint("registration", registration.id, registration.round_id, title, documents)


def fingerprint_return(returned: SupervisionLog | Thesis | Registration | None) -> str | None:
    """Covers the note with which something was returned, since sending it again clears that."""
    return fingerprint("note", returned.note) if returned and returned.note else None


def fingerprint_with_exam(registration: Registration) -> str:
    """Covers the published exam too, which returning or withdrawing the registration cancels."""
    placement = find_registration_placement(registration)
    return fingerprint(fingerprint_registration(registration), placement and placement.day)
