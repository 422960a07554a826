#!/usr/bin/env python3
"""Writes the synthetic workbooks of tests/cases/cells: each kind of cell, in each format that can have it.

usage: python3 tools/workbooks/make_cases.py [NAME...]
needs: pip install xlsxwriter, and LibreOffice Calc, which converts to xls and ods
"""
import subprocess
import sys
from pathlib import Path

from sheets import Book, Cell, Sheet, Span
from writers import write_html, write_xlsx, write_xml_2003
from xlsb import write_xlsb

CASES = Path(__file__).resolve().parents[2] / "tests" / "cases" / "cells"
ALL = ["xlsx", "xlsb", "xls", "ods", "xml", "html"]
MASSES = ["Initial mass (g)", "Final mass (g)"]


def hours(count: float, code: str, shown: str) -> Cell:
    return Cell(count / 24, code, shown)


def struck(*values: float | str) -> list[Cell]:
    return [Cell(value, is_struck=True) for value in values]


def book(rows: list[list[Cell | float | str | None]], **options: list[int] | str) -> Book:
    return Book([Sheet(rows, **options)])  # type: ignore[arg-type]


BOOKS: dict[str, Book] = {
    "percent": book([
        ["Humidity", Cell(0.45, "0%", "45%")],
        [],
        ["Specimen", "SiC (%)", "Mass loss (mg)"],
        ["P1", Cell(0.05, "0.0%", "5.0%"), 5.1],
        ["P2", Cell(5, '0"%"', "5%"), 5.3],
        ["P3", Cell(10, "0.0_%", "10.0"), 3.2],
        ["P4", Cell(0.1, "0.00%", "10.00%"), 3.4],
    ]),
    "times": book([
        ["Sliding speed", "0.5 m/s"],
        [],
        ["Specimen", "Hours", "Mass loss (mg)"],
        ["P1", hours(2, "h:mm:ss", "2:00:00"), 5.1],
        ["P2", hours(2.5, "h:mm", "2:30"), 5.3],
        ["P3", hours(36, "[h]:mm:ss", "36:00:00"), 70.2],
        ["P4", hours(36, "d hh:mm:ss", "1 12:00:00"), 71.4],
    ]),
    "minutes-typed-as-hours": book([
        ["Sliding speed", "0.5 m/s"],
        [],
        ["Specimen", "Time (mm:ss)", "Mass loss (mg)"],
        ["P1", hours(15.5, "h:mm", "15:30"), 5.1],
        ["P2", hours(930 / 3600, "mm:ss", "15:30"), 5.3],
    ]),
    "log-of-thirty-hours": book(
        [["Time", "COF"]] + [[hours(at, "hh:mm:ss", f"{at % 24:02}:00:00"), 0.3 + at % 3 / 100] for at in range(31)]
    ),
    "series-against-times": book(
        [["Time", "Measured (µm)", "Model (µm)"]]
        + [[hours(at, "[h]:mm" if at > 12 else "h:mm", f"{at}:00"), at * 2.0, at * 2.2] for at in [6, 12, 24, 48]]
    ),
    "units-in-formats": book([
        ["Density", Cell(2000, '0" kg/m3"', "2000 kg/m3")],
        [],
        ["Specimen", "Load", "Distance", "Initial mass", "Final mass"],
        [
            Cell(1, '"P"0', "P1"),
            Cell(1, '0" kgf"', "1 kgf"),
            Cell(1500, '0.0," km"', "1.5 km"),
            Cell(8043.2, '0" mg"', "8043 mg"),
            Cell(8038.2, "0\\ \\m\\g", "8038 mg"),
        ],
    ]),
    "raised-digits": book([
        ["Track radius (mm)", 10],
        [],
        ["Specimen", "Cycles", Cell([Span("Wear rate (10"), Span("-6", True), Span(" mm"), Span("3", True), Span("/Nm)")])],
        ["P1", Cell([Span("10"), Span("4", True)]), 2.1],
        ["P2", Cell([Span("2×10"), Span("4", True)]), 2.3],
    ]),
    "comments": book([
        ["Specimen", Cell("Load (N)", comment="dead weight"), *MASSES],
        ["P1", Cell(30, comment="5"), 8.0432, 8.0382],
        [Cell("P2", comment="again"), 30, Cell("7.9469", comment="2"), 7.9415],
    ]),
    "hidden-rows-and-columns": book(
        [
            ["Specimen", "Load (N)", MASSES[0], MASSES[0], MASSES[1]],
            ["P1", 10, 8.05, 8.0432, 8.0382],
            ["P2", 10, 7.99, 7.9469, 7.9015],
            ["P3", 10, 8.11, 8.1020, 8.0968],
        ],
        hidden_rows=[2],
        hidden_columns=[2],
    ),
    "hidden-between-two-header-rows": book(
        [
            ["Specimen", "Pin", None, None, "Disk"],
            ["draft"],
            [None, "Before (g)", "Check", "After (g)", "Before (g)", "After (g)"],
            ["P1", 8.0432, 1, 8.0382, 50.1020, 50.1010],
            ["P2", 7.9469, 2, 7.9415, 51.2040, 51.2028],
        ],
        hidden_rows=[1],
        hidden_columns=[2],
    ),
    "hidden-sheet": Book([
        Sheet([["Specimen", "Mass loss (mg)"], ["P1", 5.1], ["P2", 5.3]]),
        Sheet([["Specimen", "Mass loss (mg)"], ["P8", 9.1], ["P9", 9.3]], name="Old", is_hidden=True),
    ]),
    "invisible-cell": book([
        ["Specimen", "Initial mass 1 (g)", "Initial mass 2 (g)", MASSES[1]],
        ["P1", 8.0432, Cell(8.05, ";;;"), 8.0382],
        ["P2", 7.9468, 7.9470, 7.9415],
    ]),
    "struck-out": book([
        ["Load (N)", *struck(10), 20],
        [],
        ["Specimen", "Initial mass 1 (g)", "Initial mass 2 (g)", MASSES[1]],
        ["P1", 8.0432, *struck(8.05), 8.0382],
        struck("P2", 7.9468, 7.9470, 7.9015),
        ["P3", 8.1020, 8.1020, Cell([Span("8.0869", is_struck=True), Span(" 8.0968")])],
    ]),
    "struck-condition": book([
        ["Specimen", "Load (N)", "Mass loss (mg)"],
        ["P1", 10, 5.1],
        ["P2", None, 5.3],
        ["P3", *struck(20), 9.9],
        ["P4", None, 9.7],
    ]),
    "first-row-of-a-group-left-out": book(
        [
            ["Specimen", "Material", "Load (N)", "Mass loss (mg)"],
            ["P1", "PTFE", 10, 5.1],
            ["P2", None, None, 5.3],
            struck("P3", "PEEK", 20, 9.9),
            ["P4", None, None, 1.2],
            ["P5", None, None, 1.4],
            ["Mean", None, None, 4.58],
        ]
    ),
    "condition-of-a-block-hidden": book(
        [["Load", "10 N"], ["Specimen", "Mass loss (mg)"], ["P1", 5.1], ["P2", 5.3], []]
        + [["Load", "20 N"], ["Specimen", "Mass loss (mg)"], ["P3", 9.9], ["P4", 9.7]],
        hidden_rows=[5],
    ),
    "struck-by-a-rule": book(
        [["Specimen", "Mass loss (mg)"], ["P1", 5.1], ["P2", 5.3], ["P3", 5.2]], struck_by_rule="B2:B4"
    ),
    "merged-over-other-values": book([
        ["Specimen", "Load (N)", "Mass loss (mg)"],
        ["P1", Cell(20, down=2), 5.1],
        ["P2", 25, 5.3],
        ["P3", None, 5.2],
        ["P4", 30, 7.9],
    ]),
    "merged-from-a-hidden-row": book(
        [["Specimen", "Load (N)", "Mass loss (mg)"], ["P1", 10, 2.6], ["P2", Cell(20, down=2), 5.3], ["P3", None, 5.2], ["P4", None, 5.1]],
        hidden_rows=[2],
    ),
    "header-over-weighings": book([
        ["Specimen", Cell(MASSES[0], across=2), None, None, Cell(MASSES[1], across=1)],
        ["P1", 8.0431, 8.0432, 8.0436, 8.0382, 8.0380],
        ["P2", 7.9469, 7.9469, 7.9469, 7.9415, 7.9415],
    ]),
    "formula-gives-zero": book([["Specimen", "Temperature (°C)", "Mass loss (mg)"], ["P1", Cell(0, formula="20-20"), 5.1]]),
    "manual-calculation": Book(
        [Sheet([["Specimen", "Load (N)", "Mass loss (mg)"], ["P1", Cell(12, formula="10+2"), 5.1]])],
        is_calculated_by_hand=True,
    ),
    "dates-from-1904": Book(
        [Sheet([["Date", Cell(40792, "dd/mm/yyyy")], [], ["Specimen", "Mass loss (mg)"], ["P1", 5.1]])],
        counts_from_1904=True,
    ),
}

# The kinds that only some formats can have, or that only some of their writers here can write.
FORMATS = {
    "invisible-cell": ["xlsx", "xlsb", "xls", "ods", "xml"],
    "struck-by-a-rule": ["xlsx", "xls", "ods"],
    "manual-calculation": ["xlsx", "xlsb", "xls", "ods", "xml"],
    "dates-from-1904": ["xlsx", "xlsb", "xls", "ods"],
}


def write_case(name: str) -> None:
    folder = CASES / name / "formats"
    folder.mkdir(parents=True, exist_ok=True)
    writers = {"xlsx": write_xlsx, "xlsb": write_xlsb, "xml": write_xml_2003, "html": write_html}
    for extension in FORMATS.get(name, ALL):
        if extension in writers:
            writers[extension](BOOKS[name], folder / f"synthetic.{extension}")
        else:
            command = ["soffice", "--headless", "--convert-to", extension, "synthetic.xlsx"]
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

    if BOOKS[name].is_calculated_by_hand:
        # LibreOffice leaves the record CalcMode out of an xls. It takes the place of CalcCount, which is as long.
        old = folder / "synthetic.xls"
        old.write_bytes(old.read_bytes().replace(bytes.fromhex("0c0002006400"), bytes.fromhex("0d0002000000")))


for case in sys.argv[1:] or BOOKS:
    write_case(case)
