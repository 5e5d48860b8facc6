"""The portal's own small readers take anything, and answer with a value or a refusal."""

import zipfile
from contextlib import suppress
from io import BytesIO
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from portal.services.admin.anonymising import Scrubber
from portal.services.common.errors import RefusedError
from portal.services.common.files import FILE_KINDS, detect_file_kind
from portal.services.imports.files import unpack_uploads
from portal.services.outputs.papers.stationery import check_placeholders
from portal.services.outputs.whatsapp import parse_mobile_number
from portal.services.records.editing import REGISTERS
from portal.services.records.settings import SETTINGS

pytestmark = pytest.mark.sqlite_only

PIECES = [
    "A",
    "80",
    "08.00",
    "+62",
    "8123456789",
    "9" * 5000,
    "²",
    "٣",
    "nan",
    "{",
    "}",
    "nomor",
    *";,.:@- \0\\(",
]
TEXTS = (st.lists(st.sampled_from(PIECES), max_size=6).map("".join) | st.text()).map(str.strip).filter(bool)
FIELDS = [*SETTINGS, *(field for register in REGISTERS.values() for field in register.fields)]
TYPED = {field.parse: field for field in FIELDS}.values()


@settings(max_examples=300, deadline=None, derandomize=True)
@given(TEXTS)
def test_typed_text_is_read_or_refused(text):
    for field in TYPED:
        with suppress(RefusedError):
            field.read(text[:1000])
    with suppress(RefusedError):
        check_placeholders(text, ["nomor"], "pattern")
        text.format(nomor=1)
    assert set(parse_mobile_number(text)) <= set("0123456789")
    assert Scrubber({text: "gone"})([text]) == ["gone"]


def zipped(method):
    with zipfile.ZipFile(content := BytesIO(), "w", method) as archive:
        archive.writestr("word/document.xml", "<a/>" * 20)
        archive.writestr("é.csv", "room\nR1")
    return content.getvalue()


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_damaged_zip_is_read_or_refused(method):
    sound, random, refused = zipped(method), Random(method), 0
    for _ in range(2000):
        content = bytearray(sound)
        for _ in range(random.randint(1, 4)):
            at, size = random.randrange(len(content)), random.choice((1, 1, 4))
            content[at : at + size] = random.choice((b"\0", b"\xff", b"\x0e", random.randbytes(1))) * size
        content = bytes(content[: random.choice((None, None, None, at))])
        assert detect_file_kind(content) in (None, *FILE_KINDS)
        try:
            assert sum(map(len, unpack_uploads([("a.zip", content)]).values())) < 1000
        except RefusedError:
            refused += 1
    assert 200 < refused < 1800


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_that_cannot_be_unpacked_within_a_bound_is_refused(method):
    with pytest.raises(RefusedError, match="ordinary zip"):
        unpack_uploads([("a.zip", zipped(method))])
