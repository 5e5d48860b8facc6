import io
import zipfile

import pytest

from portal.models.database import db
from portal.services.common.errors import RefusedError
from portal.services.common.faculty import current_faculty
from portal.services.common.files import Upload, check_upload, discard_file, get_file_path, store_upload
from portal.services.common.transaction import transaction
from tests.exams.thesis_factories import PDF


def archive(*members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as file:
        for name in members:
            file.writestr(name, "application/vnd.oasis.opendocument.text")
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "stored_as"),
    [
        ("Skripsi (akhir).PDF", PDF.content, "Skripsi (akhir).pdf"),
        ("../../page.html", PDF.content, "page.pdf"),
        ('C:\\a\\b"\r\nc.pdf', b"\x89PNG\r\n\x1a\n", "b c.png"),
        ("...", b"\xff\xd8\xff\xe0", "dokumen.jpg"),
        ("naskah", archive("word/document.xml"), "naskah.docx"),
        ("naskah", archive("mimetype"), "naskah.odt"),
    ],
)
def test_a_file_is_named_after_what_it_is(office, name, content, stored_as):
    with transaction():
        stored = store_upload(office, Upload(name, content))
    assert (stored.name, get_file_path(stored).read_bytes()) == (stored_as, content)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"<html>%PDF-",
        b"PK broken",
        archive("a.exe"),
        archive("word/document.xml", "word/vbaProject.bin"),
    ],
)
def test_a_name_does_not_make_a_pdf(app, content):
    with pytest.raises(RefusedError):
        check_upload(Upload("thesis.pdf", content))


def test_the_size_is_the_facultys_setting(app):
    current_faculty().document_megabytes = 1
    db.session.commit()
    assert check_upload(Upload("a", PDF.content.ljust(2**20))).extension == "pdf"
    with pytest.raises(RefusedError, match="larger than 1 MB"):
        check_upload(Upload("a", PDF.content.ljust(2**20 + 1)))


def test_the_disk_follows_the_transaction(office):
    with transaction():
        kept = store_upload(office, PDF)
    path = get_file_path(kept)
    with pytest.raises(RefusedError), transaction():
        discard_file(kept)
        store_upload(office, PDF)
        store_upload(office, Upload("empty.pdf", b""))
    assert list(path.parent.iterdir()) == [path]
    with transaction():
        discard_file(kept)
    assert list(path.parent.iterdir()) == []
