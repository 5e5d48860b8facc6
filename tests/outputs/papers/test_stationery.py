from io import BytesIO

import segno
from pypdf import PdfReader

from portal.services.outputs.papers.letters import issue_letters
from tests.exams.marks_factories import held_exam
from tests.exams.thesis_factories import supervised_thesis
from tests.pdfs import lacking, text_of

HEAD = {"lines": "FAKULTAS", "city": "Ambon", "size": "A4"}


def invitation(office, client, exam):
    issue_letters(office, defense_id=exam.id, kind="invitation")
    return client.get(f"/exams/{exam.id}/papers.pdf").data


def test_the_office_previews_saves_and_resets_its_own_wording(office, stationery, client):
    first, second, third = (held_exam(supervised_thesis(code), days_ago=int(code)) for code in "123")
    address = "/letters/wording/invitation"
    own = {"title": "Panggilan", "opening": "Salam untuk {nim}.", "footnote": "Tembusan: Arsip"}
    words = ("Panggilan", "Tembusan: Arsip", "Dengan hormat")

    assert "not saved yet" in client.submit(address, **own, preview="1").text
    refused = client.submit(address, **own | {"opening": "Salam {name}"})
    assert "Unknown here: {name}" in refused.text and "Salam {name}" in refused.text
    assert lacking(text_of(invitation(office, client, first)), *words) == list(words[:2])

    client.submit(address, **own)
    assert lacking(text_of(invitation(office, client, second)), *words, "Salam untuk 2.") == [words[2]]

    client.submit(address, reset="1")
    assert lacking(text_of(invitation(office, client, third)), *words) == list(words[:2])


def test_a_programmes_signer_signs_for_its_students_only(office, stationery, client):
    own, other = held_exam(supervised_thesis()), held_exam(supervised_thesis("S2", programme="P2"))
    client.submit(f"/letters/signers/{own.programme_id}", name="Wati", position="Ketua Prodi")
    signers = [
        issue_letters(office, defense_id=each.id, kind="assignment")[0].signed_by for each in (own, other)
    ]
    assert signers == ["Wati (Ketua Prodi)", "Prof. Dr. Ratna, M.T. (Dekan)"]


def test_a_logo_is_printed_and_a_damaged_one_is_refused(office, stationery, client):
    picture = BytesIO()
    segno.make("any picture").save(picture, kind="png")
    whole = picture.getvalue()

    damaged = client.submit("/letters/letterhead", **HEAD, logo=(BytesIO(whole[:60]), "logo.png"))
    client.submit("/letters/letterhead", **HEAD, logo=(BytesIO(whole), "logo.png"))

    assert "cannot be read as a picture" in damaged.text
    (page,) = PdfReader(BytesIO(invitation(office, client, held_exam(supervised_thesis())))).pages
    assert len(page.images.keys()) == 1
