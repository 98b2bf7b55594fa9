"""Workbooks of each format, made from rows. Sheets are given by name; merged cells are those of the last."""

import datetime
import io
import zipfile

import openpyxl
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

NOT_AVAILABLE = "#N/A"


def is_formula(cell):
    return isinstance(cell, str) and cell.startswith("=")


def cells(rows):
    """`rows` is a list of lists, or a dict by row and column."""
    if isinstance(rows, dict):
        return rows
    return {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != ""}


def by_openpyxl(sheets, hidden=(), merged=(), state="hidden"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = state if name in hidden else "visible"
        for (row, column), cell in cells(rows).items():
            sheet.cell(row + 1, column + 1, cell)
    for top, left, bottom, right in merged:
        sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(file := io.BytesIO())
    return file.getvalue()


def by_xlsxwriter(sheets, then=None):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for place, cell in cells(rows).items():
                sheet.write(*place, cell)
        if then:
            then(book, sheet)
    return file.getvalue()


def by_xlwt(sheets, hidden=(), merged=()):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for (row, column), cell in cells(rows).items():
            if cell == NOT_AVAILABLE:
                sheet.row(row).set_cell_error(column, 0x2A)
            elif isinstance(cell, datetime.date):
                sheet.write(row, column, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
            else:
                sheet.write(row, column, xlwt.Formula(cell[1:]) if is_formula(cell) else cell)
    for top, left, bottom, right in merged:
        sheet.merge(top, bottom, left, right)
    book.save(file := io.BytesIO())
    return file.getvalue()


def by_odfpy(sheets, hidden=(), merged=()):
    book = opendocument.OpenDocumentSpreadsheet()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        book.spreadsheet.addElement(sheet)
        last_row = -1
        for (row, column), cell in sorted(cells(rows).items()):
            if row > last_row + 1:
                sheet.addElement(table.TableRow(numberrowsrepeated=row - last_row - 1))
            if row > last_row:
                sheet.addElement(line := table.TableRow())
                last_row, last_column = row, -1
            if column > last_column + 1:
                line.addElement(table.TableCell(numbercolumnsrepeated=column - last_column - 1))
            line.addElement(element := _ods_cell(cell))
            last_column = column
            for top, left, bottom, right in merged:
                if (top, left, name) == (row, column, list(sheets)[-1]):
                    element.setAttribute("numberrowsspanned", bottom - top + 1)
                    element.setAttribute("numbercolumnsspanned", right - left + 1)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _ods_cell(cell):
    if is_formula(cell):
        return table.TableCell(formula=f"of:{cell}")
    if isinstance(cell, bool):
        return table.TableCell(valuetype="boolean", booleanvalue=str(cell).lower())
    if isinstance(cell, datetime.date):
        return table.TableCell(valuetype="date", datevalue=cell.isoformat())
    if not isinstance(cell, str):
        return table.TableCell(valuetype="float", value=cell)
    failed = {"formula": "of:=NA()", "stringvalue": ""} if cell == NOT_AVAILABLE else {}
    element = table.TableCell(valuetype="string", **failed)
    element.addElement(text.P(text=cell))
    return element


WRITERS = {"xlsx": by_openpyxl, "xls": by_xlwt, "ods": by_odfpy}


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, part in members.items():
            archive.writestr(zipfile.ZipInfo(name), part, compression)
    return file.getvalue()
