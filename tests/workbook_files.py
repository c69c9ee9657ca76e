"""Small workbooks for the hosts' tests, and edits to a saved file's XML."""

import zipfile

import openpyxl
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

SHEET = "xl/worksheets/sheet1.xml"


def make_book(cells, names=None):
    """Cells by address, on the sheet S unless the address names another. A formula at a range is an array formula."""
    book = openpyxl.Workbook()
    book.active.title = "S"
    for reference, content in cells.items():
        title, _, address = reference.rpartition("!")
        title = title or "S"
        sheet = book[title] if title in book else book.create_sheet(title)
        sheet[address.split(":")[0]] = ArrayFormula(address, content) if ":" in address else content
    for name, meaning in (names or {}).items():
        book.defined_names[name] = DefinedName(name, attr_text=meaning)
    return book


def write_book(path, cells, names=None):
    make_book(cells, names).save(path)
    return path


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def put_parts(path, changed):
    contents = parts(path) | changed
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
    return path


def replace_in(path, old, new, part=SHEET):
    text = parts(path)[part].decode()
    assert old in text
    return put_parts(path, {part: text.replace(old, new).encode()})


def make_spill(path, address):
    """Mark an array formula as Excel marks one that spills."""
    return replace_in(path, f'<c r="{address}">', f'<c r="{address}" cm="1">')
