import pytest
from sqlalchemy import select

from portal.documents.pdf.frame import Official
from portal.models.database import db
from portal.models.letters import Letter
from portal.services.outputs.papers.numbering import set_numbering
from portal.services.outputs.papers.stationery import set_letterhead, set_signer
from tests import factories

DEAN = Official("Prof. Dr. Ratna, M.T.", "19700101 199501 2 001", "Dekan")
TWO_EXAMS = {
    "lecturers": 'lecturer,name,nip\nD1,"Dr. Ani, M.T.",001987\nD2,Budi,\nD3,Citra,',
    "students": "student,name\n007,Sari\n008,Tono",
    "rooms": "room\nAula",
    "sessions": "date,start,end\n2091-01-08,08:30,10:00\n2091-01-09,08:30,10:00\n2091-01-10,08:30,10:00",
    "defenses": "defense,student,title,stage,supervisors,examiners,seats\n"
    "U1,007,Graf Berarah,Seminar Hasil,D1,D2,1\nU2,008,Pohon Rentang,Seminar Hasil,D1,D3,1",
    "pins": "id,day,start\nU1,2091-01-08,08:30\nU2,2091-01-09,08:30",
}


def letters(kind=None):
    return [
        each for each in db.session.scalars(select(Letter).order_by(Letter.id)) if kind in (None, each.kind)
    ]


@pytest.fixture
def stationery(office):
    set_letterhead(office, "UNIVERSITAS CONTOH\nFAKULTAS TEKNIK", "Jalan Contoh 1", "Ambon")
    set_signer(office, None, DEAN)
    set_numbering(office, "{nomor}/{jenis}", "001", yearly=False)


@pytest.fixture
def plan(office, stationery):
    made = factories.exam_round(office, **TWO_EXAMS)
    factories.published(office, made, first=True)
    return made


@pytest.fixture
def client(office, client_of):
    return client_of(office)
