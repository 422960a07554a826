"""Writes a workbook as xlsx, Excel 2003 XML and HTML."""
from datetime import datetime, timedelta
from html import escape
from pathlib import Path

import xlsxwriter
from sheets import Book, Cell, Sheet, Span

CREATED = datetime(2025, 1, 1)


def write_xlsx(book: Book, path: Path) -> None:
    with xlsxwriter.Workbook(path, {"date_1904": book.counts_from_1904}) as out:
        out.set_properties({"created": CREATED, "title": "Synthetic test data"})
        # Every formula here has its true result, so nothing awaits a calculation.
        out.calc_on_load = False
        if book.is_calculated_by_hand:
            out.set_calc_mode("manual")
        for sheet in book.sheets:
            add_xlsx_sheet(out, sheet)


def add_xlsx_sheet(out: xlsxwriter.Workbook, sheet: Sheet) -> None:
    page = out.add_worksheet(sheet.name)
    page.set_column(0, 9, 18)
    if sheet.is_hidden:
        page.hide()
    for row in sheet.hidden_rows:
        page.set_row(row, None, None, {"hidden": True})
    for column in sheet.hidden_columns:
        page.set_column(column, column, 18, None, {"hidden": True})
    if sheet.struck_by_rule:
        rule = {"type": "cell", "criteria": ">", "value": 9, "format": out.add_format({"font_strikeout": True})}
        page.conditional_format(sheet.struck_by_rule, rule)

    for row in range(len(sheet.rows)):
        for column, cell in sheet.cells(row):
            style = out.add_format({"num_format": cell.code, "font_strikeout": cell.is_struck})
            if cell.down or cell.across:
                page.merge_range(row, column, row + cell.down, column + cell.across, "", style)
            if cell.comment:
                page.write_comment(row, column, cell.comment)

            if cell.formula:
                page.write_formula(row, column, f"={cell.formula}", style, cell.value)
            elif isinstance(cell.value, list):
                parts: list[object] = []
                for span in cell.value:
                    parts += [out.add_format({"font_script": int(span.is_raised), "font_strikeout": span.is_struck}), span.text]
                page.write_rich_string(row, column, *parts, style)
            else:
                page.write(row, column, cell.value, style)


def tagged(spans: list[Span], raised: str, struck: str) -> str:
    texts = []
    for span in spans:
        text = escape(span.text)
        for tag in [raised] * span.is_raised + [struck] * span.is_struck:
            text = f"<{tag}>{text}</{tag}>"
        texts.append(text)
    return "".join(texts)


def write_xml_2003(book: Book, path: Path) -> None:
    styles: list[str] = []
    sheets = "".join(xml_2003_sheet(sheet, styles) for sheet in book.sheets)
    listed = "".join(f'<Style ss:ID="s{index}">{style}</Style>\n' for index, style in enumerate(styles))
    calculation = "<Calculation>ManualCalculation</Calculation>" * book.is_calculated_by_hand
    path.write_text(
        '<?xml version="1.0" encoding="UTF-8"?>\n<?mso-application progid="Excel.Sheet"?>\n'
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"'
        ' xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">\n'
        f'<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel">{calculation}</ExcelWorkbook>\n'
        f"<Styles>\n{listed}</Styles>\n{sheets}</Workbook>\n"
    )


def xml_2003_sheet(sheet: Sheet, styles: list[str]) -> str:
    lines = [f'<Column ss:Index="{column + 1}" ss:Hidden="1"/>' for column in sheet.hidden_columns]
    for row in range(len(sheet.rows)):
        seen = [(column, cell) for column, cell in sheet.cells(row) if not sheet.is_covered(row, column)]
        cells = "".join(xml_2003_cell(column, cell, styles) for column, cell in seen)
        lines.append(f'<Row ss:Hidden="{int(row in sheet.hidden_rows)}">{cells}</Row>')
    visible = "<Visible>SheetHidden</Visible>" * sheet.is_hidden
    options = f'<WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">{visible}</WorksheetOptions>'
    return f'<Worksheet ss:Name="{sheet.name}"><Table>\n' + "\n".join(lines) + f"\n</Table>{options}</Worksheet>\n"


def xml_2003_cell(column: int, cell: Cell, styles: list[str]) -> str:
    style = f'<Font ss:StrikeThrough="{int(cell.is_struck)}"/><NumberFormat ss:Format="{escape(cell.code)}"/>'
    if style not in styles:
        styles.append(style)
    attributes = f'ss:Index="{column + 1}" ss:StyleID="s{styles.index(style)}"'
    if cell.down or cell.across:
        attributes += f' ss:MergeDown="{cell.down}" ss:MergeAcross="{cell.across}"'
    if cell.formula:
        attributes += f' ss:Formula="={cell.formula}"'

    rich = '<ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40">{}</ss:Data>'
    if isinstance(cell.value, list):
        data = rich.format(tagged(cell.value, "Sup", "S"))
    elif ":mm" in cell.code and isinstance(cell.value, float):
        # A time counts from the last day of 1899.
        moment = datetime(1899, 12, 31) + timedelta(seconds=round(cell.value * 86400))
        data = f'<Data ss:Type="DateTime">{moment.isoformat()}.000</Data>'
    else:
        data = f'<Data ss:Type="{"Number" if cell.is_number else "String"}">{escape(str(cell.value))}</Data>'
    comment = f"<Comment>{rich.format(cell.comment)}</Comment>" if cell.comment else ""
    return f"<Cell {attributes}>{data}{comment}</Cell>"


def write_html(book: Book, path: Path) -> None:
    """In the manner of Excel: classes in a commented style sheet, and the unrounded number in `x:num`."""
    lines = ['<html><head><meta charset="utf-8"><style><!--.xl65 {text-decoration:line-through;}--></style></head><body>']
    for sheet in book.sheets:
        lines.append("<table style='display:none'>" if sheet.is_hidden else "<table>")
        for column in range(max(len(row) for row in sheet.rows)):
            lines.append("<col width=0 style='display:none'>" if column in sheet.hidden_columns else "<col width=64>")
        for row in range(len(sheet.rows)):
            cells = dict(sheet.cells(row))
            seen = [cells.get(column, Cell("")) for column in range(len(sheet.rows[row])) if not sheet.is_covered(row, column)]
            start = "<tr height=0 style='display:none'>" if row in sheet.hidden_rows else "<tr>"
            lines.append(start + "".join(map(html_cell, seen)) + "</tr>")
        lines.append("</table>")
    path.write_text("\n".join(lines) + "\n</body></html>\n")


def html_cell(cell: Cell) -> str:
    attributes = " class=xl65" * cell.is_struck
    if cell.down or cell.across:
        attributes += f" rowspan={cell.down + 1} colspan={cell.across + 1}"
    if cell.is_number:
        attributes += f' x:num="{cell.value}"'
    text = tagged(cell.value, "sup", "s") if isinstance(cell.value, list) else escape(cell.shown or str(cell.value))
    comment = f"<span class=msocomspan1><a class=msocomanch>[1]</a>{cell.comment}</span>" if cell.comment else ""
    return f"<td{attributes}>{text}{comment}</td>"
