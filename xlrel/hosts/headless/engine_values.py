"""Values on their way into and out of the engine, and the helpers that rewritten formulas call."""

import functools
import math
from collections.abc import Callable
from typing import Any

import formualizer

from xlrel.errors import CellError, XlrelError
from xlrel.hosts.headless.number_formats import format_number, general
from xlrel.inputs.cells import Cell, Grid

_CODES = {
    "Div": "#DIV/0!",
    "Na": "#N/A",
    "Name": "#NAME?",
    "Null": "#NULL!",
    "Num": "#NUM!",
    "Ref": "#REF!",
    "Value": "#VALUE!",
    "Spill": "#SPILL!",
    "Calc": "#CALC!",
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_OWN_ERRORS = {
    "Circ": "The formula depends on its own result (a circular reference).",
    "NImpl": "The built-in engine cannot calculate this formula. Try --engine libreoffice.",
}


def to_engine(cell: Cell) -> Any:
    if isinstance(cell, XlrelError):
        return {"type": "Error", "kind": _KINDS.get(cell.code, "Value")}
    return cell


def from_engine(value: Any) -> Cell:
    """An error that has no cause of its own, and is only passed on, becomes a CellError."""
    if type(value) is float:
        return value if math.isfinite(value) else CellError("#NUM!")
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, int):
        return float(value)
    if not isinstance(value, dict):
        from openpyxl.utils.datetime import to_excel

        return float(to_excel(value))
    if value.get("kind") in _CODES:
        return CellError(_CODES[value["kind"]])
    return XlrelError(_OWN_ERRORS.get(value.get("kind", ""), _OWN_ERRORS["NImpl"]))


def grid_from_engine(value: Any) -> Grid:
    return [[from_engine(cell) for cell in row] for row in _rows(value)]


def rounded(value: Any) -> Any:
    """Spreadsheets compare numbers to 15 digits, so that 0.1+0.2=0.3 holds."""
    return _each(value, lambda cell: float(f"{cell:.15g}") if type(cell) is float else cell)


def nudged(value: Any, direction: float) -> Any:
    """So that 0.3 is a multiple of 0.1 when it is rounded up or down to one."""
    return _each(
        value, lambda cell: cell + direction * abs(cell) * 1e-15 if type(cell) is float and abs(cell) < 1e13 else cell
    )


def numbers_only(value: Any) -> Any:
    """SUMPRODUCT counts text and booleans as 0, even text that reads as a number."""
    return _each(value, lambda cell: 0.0 if isinstance(cell, str | bool) else cell)


def as_text(value: Any) -> Any:
    return _each(value, lambda cell: general(cell) if type(cell) is float else cell)


def text(value: Any, code: Any) -> Any:
    """Excel's TEXT."""
    if not isinstance(code, str):
        return code if isinstance(code, dict) else _each(code, lambda each: text(value, as_text(each) or ""))

    def formatted(cell: Any) -> Any:
        number = from_engine(cell or 0.0) if not isinstance(cell, str | bool) else None
        shown = format_number(number, code) if isinstance(number, float) else None
        if isinstance(cell, dict) or shown is not None:
            return cell if shown is None else shown
        return _engine_text(cell, code)

    return _each(value, formatted)


@functools.lru_cache(maxsize=1024, typed=True)
def _engine_text(value: Any, code: str) -> Any:
    """Dates and text are left to the engine; a format with digits that is not known here would come out wrong."""
    if not isinstance(value, str | bool) and any(sign in code for sign in "0#?"):
        return {"type": "Error", "kind": "NImpl"}
    scratch = formualizer.Workbook()
    scratch.add_sheet("Text")
    scratch.set_values_batch("Text", 1, 1, [[value, code]])
    scratch.set_formula("Text", 2, 1, "=TEXT(A1,B1)")
    return scratch.evaluate_cell("Text", 2, 1)


def _rows(value: Any) -> list[list[Any]]:
    return value if isinstance(value, list) else [[value]]


def _each(value: Any, change: Callable[[Any], Any]) -> Any:
    return [[change(cell) for cell in row] for row in value] if isinstance(value, list) else change(value)
