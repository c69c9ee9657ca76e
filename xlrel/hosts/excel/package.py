"""Write xlrel.xlam, and an .xlsm with its own wrappers, without Excel."""

import json
import sys
import tempfile
import zipfile
from dataclasses import asdict
from html import escape
from pathlib import Path
from xml.etree import ElementTree

from xlrel.errors import XlrelError
from xlrel.hosts.excel import ribbon, vba
from xlrel.hosts.excel.launch import Launch, for_another_machine, for_this_python
from xlrel.hosts.files import write_atomically

_CONTENT_TYPES = "[Content_Types].xml"
_PLAIN_WORKBOOK = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_MACRO_WORKBOOK = b"application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_PROPERTIES = "docProps/core.xml"
_DUBLIN_CORE = "http://purl.org/dc/elements/1.1/"


def build_addin(path: Path) -> None:
    """Write the add-in: on Windows for the running interpreter, elsewhere for one at a fixed place."""
    write_atomically(path, addin_bytes(for_this_python() if sys.platform == "win32" else for_another_machine()))


def addin_bytes(launch: Launch) -> bytes:
    from pyopenvba import ExcelFile

    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, vba.ADDIN_NAME)
        ExcelFile.create_new(draft).close()
        parts = _read_parts(draft)
        link = f'<Relationship Id="rIdRibbon" Type="{ribbon.RELATIONSHIP}" Target="{ribbon.PART}"/></Relationships>'
        parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", link.encode())
        parts[ribbon.PART] = ribbon.ribbon_xml()
        parts[_PROPERTIES] = _properties(launch)
        return _with_macros(draft, parts, vba.addin_modules(launch))


def add_wrappers(xlsx: Path, xlsm: Path) -> None:
    """Copy a workbook as an .xlsm that carries a wrapper for every function. Cells, values and charts are kept."""
    parts = _read_parts(xlsx)
    if _PLAIN_WORKBOOK not in parts[_CONTENT_TYPES]:
        raise XlrelError(f"{xlsx} is not a plain .xlsx workbook.")
    parts[_CONTENT_TYPES] = parts[_CONTENT_TYPES].replace(_PLAIN_WORKBOOK, _MACRO_WORKBOOK)
    with tempfile.TemporaryDirectory() as folder:
        write_atomically(xlsm, _with_macros(Path(folder, "draft.xlsm"), parts, vba.workbook_modules()))


def read_launch(path: Path) -> Launch | None:
    """What an add-in was built for; None if xlrel did not build the file."""
    try:
        with zipfile.ZipFile(path) as package:
            record = ElementTree.fromstring(package.read(_PROPERTIES)).findtext(f"{{{_DUBLIN_CORE}}}identifier")
        return Launch(**json.loads(record or ""))
    except (zipfile.BadZipFile, KeyError, ElementTree.ParseError, ValueError, TypeError):
        return None


def _properties(launch: Launch) -> bytes:
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        '<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
        f'xmlns:dc="{_DUBLIN_CORE}"><dc:title>xlrel</dc:title><dc:creator>xlrel</dc:creator>'
        "<dc:description>Reliability and service life of concrete structures</dc:description>"
        f"<dc:identifier>{escape(json.dumps(asdict(launch)), quote=False)}</dc:identifier></cp:coreProperties>"
    ).encode()


def _read_parts(path: Path) -> dict[str, bytes]:
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def _with_macros(draft: Path, parts: dict[str, bytes], modules: dict[str, str]) -> bytes:
    """The package with these modules, and no other standard ones."""
    from pyopenvba import ExcelFile, VBAModuleKind

    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as package:
        for name, content in parts.items():
            package.writestr(name, content)
    with ExcelFile(draft) as book:
        project = book.vba_project() if "xl/vbaProject.bin" in parts else book.add_vba_project()
        for module in list(project.modules):
            if module.kind is VBAModuleKind.standard:
                project.delete_module(module.name)
        for name, source in modules.items():
            write = book.set_module if name == "ThisWorkbook" else project.add_module
            write(name, source.replace("\n", "\r\n"))
        book.save()
    return draft.read_bytes()
