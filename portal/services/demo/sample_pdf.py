"""The one page that stands for every document in the demo."""

from portal.services.files.storage import Upload

_TEXT = b"BT /F1 14 Tf 72 760 Td (Dokumen contoh. This sample document is made up.) Tj ET"
_OBJECTS = (
    b"<</Type/Catalog/Pages 2 0 R>>",
    b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
    b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Contents 4 0 R/Resources<</Font<</F1 5 0 R>>>>>>",
    b"<</Length %d>>\nstream\n%s\nendstream" % (len(_TEXT), _TEXT),
    b"<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>",
)


def sample_pdf(name: str) -> Upload:
    body, table, size = b"%PDF-1.4\n", b"0000000000 65535 f \n", len(_OBJECTS) + 1
    for number, content in enumerate(_OBJECTS, 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    ending = b"trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % (size, len(body))
    return Upload(f"{name}.pdf", body + b"xref\n0 %d\n" % size + table + ending)
