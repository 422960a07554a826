#!/usr/bin/env python3
"""Writes the synthetic workbooks of the case `cells/old-and-odd-workbooks`, which no program at hand saves.

xlrd reads the records back and msoffcrypto-tool gives the cipher, so that they are no mirror of wearlab's reader.
"""

import hashlib
import io
import struct
from pathlib import Path

import xlrd
from msoffcrypto.method.rc4_cryptoapi import DocumentRC4CryptoAPI

FOLDER = Path(__file__).parent.parent / "tests/cases/cells/old-and-odd-workbooks/formats"
ROWS: list[list[str | float]] = [
    ["Specimen", "Load (N)", "Wear depth (mm)"],
    ["A1", 10, 12.5],
    ["A2", 10, 13.5],
]
# The depths are in the unit of their format, and not in that of their header.
MICROMETRES = '0.0" µm"'
EOF = 0x0A
PASSWORD = "VelvetSweatshop"


def record(kind: int, body: bytes = b"") -> bytes:
    return struct.pack("<HH", kind, len(body)) + body


def short(text: str) -> bytes:
    return bytes([len(text)]) + text.encode("cp1252")


def excel_2() -> list[bytes]:
    records = [record(0x09, struct.pack("<HH", 2, 0x10)), record(0x1E, short("General")), record(0x1E, short(MICROMETRES))]
    for row, values in enumerate(ROWS):
        for column, value in enumerate(values):
            place = struct.pack("<HH", row, column)
            if isinstance(value, str):
                records.append(record(0x04, place + bytes(3) + short(value)))
            elif isinstance(value, int):
                records.append(record(0x02, place + bytes(3) + struct.pack("<H", value)))
            else:
                records.append(record(0x03, place + bytes([0, 1, 0]) + struct.pack("<d", value)))
    return [*records, record(EOF)]


def cells(flags_of_text: bytes) -> list[bytes]:
    """The cells as Excel 3 and later write them. The second style has the unit."""
    records = []
    for row, values in enumerate(ROWS):
        for column, value in enumerate(values):
            place = struct.pack("<HHH", row, column, isinstance(value, float))
            if isinstance(value, str):
                records.append(record(0x204, place + struct.pack("<H", len(value)) + flags_of_text + value.encode()))
            else:
                records.append(record(0x203, place + struct.pack("<d", value)))
    return records


def excel_4() -> list[bytes]:
    formats = [record(0x41E, bytes(2) + short(code)) for code in ("General", MICROMETRES)]
    styles = [record(0x443, bytes([0, number]) + bytes(10)) for number in (0, 1)]
    return [record(0x409, struct.pack("<HHH", 0, 0x10, 0)), *formats, *styles, *cells(b""), record(EOF)]


def excel_97(first: bytes) -> list[bytes]:
    """A workbook with one further record behind its opening."""
    opening = record(0x809, struct.pack("<HH", 0x600, 5) + bytes(12))
    unit = record(0x41E, struct.pack("<HHB", 164, len(MICROMETRES), 0) + MICROMETRES.encode("latin-1"))
    styles = [record(0xE0, struct.pack("<HH", 0, number) + bytes(16)) for number in (0, 164)]
    # A long record takes the sheet into the second block of a cipher.
    before = [opening, first, unit, *styles, record(0x7777, bytes(1100))]

    name = b"\0\0\x01\0S"
    start = len(b"".join(before)) + 8 + len(name) + 4
    sheet = [record(0x809, struct.pack("<HH", 0x600, 0x10) + bytes(12)), *cells(b"\0"), record(EOF)]
    return [*before, record(0x85, struct.pack("<I", start) + name), record(EOF), *sheet]


def locked() -> bytes:
    """Encrypted with RC4 CryptoAPI, for which encrypting is decrypting."""
    salt = bytes(range(16))

    def ciphered(plain: bytes) -> bytes:
        return DocumentRC4CryptoAPI.decrypt(PASSWORD, salt, 128, io.BytesIO(plain), blocksize=1024).read()

    verifier = ciphered(salt + hashlib.sha1(salt).digest())
    assert DocumentRC4CryptoAPI.verifypw(PASSWORD, salt, 128, verifier[:16], verifier[16:])
    header = struct.pack("<8I", 4, 0, 0x6801, 0x8004, 128, 1, 0, 0) + bytes(2)
    body = struct.pack("<HHHII", 1, 2, 2, 4, len(header)) + header
    body += struct.pack("<I", 16) + salt + verifier[:16] + struct.pack("<I", 20) + verifier[16:]

    records = excel_97(record(0x2F, body))
    encrypted = ciphered(b"".join(records))
    stream = b""
    for plain in records:
        kind = struct.unpack_from("<H", plain)[0]
        kept = len(plain) if kind in (0x809, 0x2F) else 8 if kind == 0x85 else 4
        stream += plain[:kept] + encrypted[len(stream) + kept : len(stream) + len(plain)]
    return stream


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    for records in (excel_2(), excel_4(), excel_97(b"")):
        book = xlrd.open_workbook(file_contents=b"".join(records), encoding_override="cp1252", logfile=io.StringIO())
        assert [book.sheet_by_index(0).row_values(row) for row in range(len(ROWS))] == ROWS

    (FOLDER / "excel-2.xls").write_bytes(b"".join(excel_2()))
    (FOLDER / "excel-4.xls").write_bytes(b"".join(excel_4()))
    (FOLDER / "locked.xls").write_bytes(locked())
    cut_off = record(0x41E, struct.pack("<HHB", 165, 40, 0) + b"0.00")
    (FOLDER / "short-format.xls").write_bytes(b"".join(excel_97(cut_off)))


if __name__ == "__main__":
    main()
