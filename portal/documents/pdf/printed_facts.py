"""Reads back from a paper's sheets the facts that it prints: what, when and where, but not anyone's name."""

from collections.abc import Iterator, Sequence

from portal.documents.pdf.blocks import Block, Sheet

# Issued letters hold these labels, so one that is renamed on the papers must be read under both names.
_LINES = {"Program studi", "Judul", "Hari, tanggal", "Waktu", "Tempat", "Tautan", "Waktu, tempat"}
_COLUMNS = {
    *("Waktu", "Ruang", "Kode", "Mata kuliah", "SKS", "Prodi", "Rombel", "Judul"),
    *("Aspek yang dinilai", "Bobot"),
}
_SCALE = "Nilai huruf:"


def read_printed_facts(sheets: Sequence[Sheet]) -> list[str]:
    """Reads the facts in an order of their own, the same for stored sheets and for fresh ones."""
    return sorted(fact for sheet in sheets for block in sheet for fact in _read_block(block))


def _read_block(block: Block) -> Iterator[str]:
    if block["kind"] == "facts":
        yield from (f"{label}: {value}" for label, value in block["rows"] if label in _LINES)
    elif block["kind"] == "small" and block["text"].startswith(_SCALE):
        yield block["text"]
    elif block["kind"] == "table":
        headings = [column["heading"] for column in block["columns"]]
        for row in (row for row in block["rows"] if not isinstance(row, str) and len(row) == len(headings)):
            texts = (cell if isinstance(cell, str) else cell["text"] for cell in row)
            if cells := [pair for pair in zip(headings, texts, strict=True) if pair[0] in _COLUMNS]:
                yield repr(cells)
