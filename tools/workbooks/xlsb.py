"""Writes a workbook as xlsb, which LibreOffice reads but does not write. The records are those of [MS-XLSB]."""
import re
import zipfile
from pathlib import Path
from struct import pack

from sheets import Book, Cell, Sheet, Span

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
FIRST_OWN_FORMAT = 164
FONTS = [Span(""), Span("", is_struck=True), Span("", is_raised=True)]


def packed(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + packed(number >> 7)


def record(kind: int, *fields: bytes) -> bytes:
    body = b"".join(fields)
    return packed(kind) + packed(len(body)) + body


def listed(begin: int, records: list[bytes], head: bytes = b"") -> bytes:
    """Records between the one that begins their list and the one that ends it."""
    return record(begin, head) + b"".join(records) + record(begin + 1)


def counted(begin: int, records: list[bytes]) -> bytes:
    return listed(begin, records, pack("<I", len(records)))


def wide(text: str) -> bytes:
    return pack("<I", len(text)) + text.encode("utf-16-le")


def tokens(formula: str) -> bytes:
    """A sum of whole numbers, in reverse Polish notation."""
    code = b""
    for sign, digits in re.findall(r"([-+]?)(\d+)", formula):
        code += pack("<BH", 0x1E, int(digits)) + {"": b"", "+": b"\x03", "-": b"\x04"}[sign]
    return pack("<I", len(code)) + code + pack("<I", 0)


class Writer:
    def __init__(self) -> None:
        self.styles: list[tuple[str, bool]] = [("General", False)]
        self.texts: list[bytes] = []

    def cell(self, column: int, cell: Cell) -> bytes:
        if (cell.code, cell.is_struck) not in self.styles:
            self.styles.append((cell.code, cell.is_struck))
        head = pack("<II", column, self.styles.index((cell.code, cell.is_struck)))
        if cell.formula:
            return record(9, head, pack("<dH", cell.value, 0), tokens(cell.formula))
        if cell.is_number:
            return record(5, head, pack("<d", cell.value))

        text, changes = "", []
        for span in cell.spans:
            changes.append(pack("<HH", len(text), FONTS.index(Span("", span.is_raised, span.is_struck))))
            text += span.text
        is_rich = isinstance(cell.value, list)
        self.texts.append(record(19, bytes([is_rich]), wide(text), *[pack("<I", len(changes)), *changes] * is_rich))
        return record(7, head, pack("<I", len(self.texts) - 1))

    def sheet(self, sheet: Sheet) -> bytes:
        columns = [record(60, pack("<IIIIH", column, column, 2304, 0, 1)) for column in sheet.hidden_columns]
        data, merges = [], []
        for row in range(len(sheet.rows)):
            data.append(record(0, pack("<IIHBBBI", row, 0, 300, 0, 0x10 * (row in sheet.hidden_rows), 0, 0)))
            for column, cell in sheet.cells(row):
                data.append(self.cell(column, cell))
                if cell.down or cell.across:
                    merges.append(record(176, pack("<IIII", row, row + cell.down, column, column + cell.across)))
        size = record(148, pack("<IIII", 0, len(sheet.rows) - 1, 0, max(map(len, sheet.rows)) - 1))
        return listed(129, [size, listed(390, columns), listed(145, data), counted(177, merges)])

    def style_sheet(self) -> bytes:
        formats = [record(44, pack("<H", FIRST_OWN_FORMAT + at), wide(code)) for at, (code, _) in enumerate(self.styles)]
        fonts = [record(43, pack("<HHHH", 220, 8 * it.is_struck, 400, it.is_raised), bytes(13), wide("Calibri")) for it in FONTS]
        of_cells = [
            record(47, pack("<HHH", 0, FIRST_OWN_FORMAT + at, is_struck), bytes(8), pack("<H", 3))
            for at, (_, is_struck) in enumerate(self.styles)
        ]
        named = [record(47, pack("<H", 0xFFFF), bytes(14))]
        return listed(278, [counted(615, formats), counted(611, fonts), counted(626, named), counted(617, of_cells)])


def relations(targets: list[tuple[str, str]]) -> str:
    lines = [f'<Relationship Id="rId{at}" Type="{RELATIONS}/{kind}" Target="{to}"/>' for at, (kind, to) in enumerate(targets)]
    return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(lines)}</Relationships>'


def write_xlsb(book: Book, path: Path) -> None:
    writer = Writer()
    sheets = {f"worksheets/sheet{at + 1}.bin": writer.sheet(sheet) for at, sheet in enumerate(book.sheets)}
    bundle = [record(156, pack("<II", it.is_hidden, at + 1), wide(f"rId{at}"), wide(it.name)) for at, it in enumerate(book.sheets)]
    properties = record(153, pack("<II", book.counts_from_1904, 0), wide(""))
    calculation = record(157, pack("<IIIdiH", 0, not book.is_calculated_by_hand, 100, 0.001, 1, 0))

    targets = [("worksheet", name) for name in sheets] + [("styles", "styles.bin"), ("sharedStrings", "sharedStrings.bin")]
    parts: dict[str, bytes | str] = {
        "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
        "_rels/.rels": relations([("officeDocument", "xl/workbook.bin")]),
        "xl/_rels/workbook.bin.rels": relations(targets),
        "xl/workbook.bin": listed(131, [properties, listed(143, bundle), calculation]),
        "xl/styles.bin": writer.style_sheet(),
        "xl/sharedStrings.bin": listed(159, writer.texts, pack("<II", len(writer.texts), len(writer.texts))),
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (parts | {f"xl/{name}": content for name, content in sheets.items()}).items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
