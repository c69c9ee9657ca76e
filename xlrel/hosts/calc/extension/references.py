"""Gives back to a call's arguments what Calc takes from them.

Calc hands an add-in 0 for a blank cell, a Basic wrapper 0 for a skipped argument, and both a plain number for a date
or a boolean: a blank age would be read as a new structure. It does not say which cell is calling either. So the
document's formulas are searched for the calls that fit the values received, and their references are looked at.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

from .document import BOOLEAN, DATE, Block, Document, Site

BLANK, SKIPPED = "blank", "skipped"

# Calls that follow one another as closely as this belong to one recalculation, during which nothing is edited.
_PAUSE_SECONDS = 0.02
_TRUTHS = {"TRUE()": 1.0, "FALSE()": 0.0}
_CAUSES = {
    BLANK: "a blank cell from 0",
    SKIPPED: "a skipped argument from 0",
    DATE: "a date from a number",
    BOOLEAN: "TRUE or FALSE from a number",
}


class Ambiguous(Exception):
    """Two formulas fit the values received, and they mean different things."""


class References:
    """`spreadsheets` lists the open documents, for calls through Basic, which do not name theirs."""

    def __init__(self, spreadsheets: Callable[[], list[Any]]) -> None:
        self._spreadsheets = spreadsheets
        self._documents: dict[str, Document] = {}
        self._calls: dict[tuple[str, str | None], tuple[list[_Call], list[_Call]]] = {}
        self._last_seen = 0.0
        self._called_through_basic: set[str] = set()

    def restore(self, model: Any, function: str, arguments: list[Any]) -> list[Any]:
        if time.monotonic() - self._last_seen > _PAUSE_SECONDS:
            self._forget()
        if model is None:
            self._called_through_basic.add(function)
        if not arguments:
            return arguments
        lossy, plain = self._calls_of(model, function)
        fitting = [call for call in lossy if call.fits(arguments)]
        if not fitting:
            return arguments
        fitting += [call for call in plain if call.fits(arguments)]
        # IF(A1="","",...) does not make its call while A1 is blank.
        fitting = [call for call in fitting if not call.guards_blank] or fitting
        first = fitting[0]
        # A range with the same content is as good as the same range; a lone 0 or 1 could come from anywhere.
        for call in fitting:
            for where in sorted(call.losses.keys() ^ first.losses.keys()):
                if not isinstance(arguments[where[0]], list):
                    raise Ambiguous((call if where in call.losses else first).doubt(where))
        return first.restored(arguments)

    def answered(self) -> None:
        self._last_seen = time.monotonic()

    def misread_while_loading(self, model: Any) -> bool:
        """A document is not listed as open until it has loaded, so its calls through Basic went unchecked till now."""
        self._forget()
        functions, self._called_through_basic = self._called_through_basic, set()
        document = Document(model)
        sites = (site for function in functions for site in document.sites(function) if site.call.name == function)
        return any(_Call(document, site, through_basic=True).losses for site in sites)

    def _forget(self) -> None:
        self._documents.clear()
        self._calls.clear()

    def _calls_of(self, model: Any, function: str) -> tuple[list[_Call], list[_Call]]:
        """The calls that lose something on their way here, and the others."""
        key = function, model and model.getPropertyValue("RuntimeUID")
        if key not in self._calls:
            calls = [
                _Call(document, site, through_basic=model is None)
                for document in map(self._document, self._spreadsheets() if model is None else [model])
                for site in document.sites(function)
                if model is not None or site.call.name == function
            ]
            self._calls[key] = [call for call in calls if call.losses], [call for call in calls if not call.losses]
        return self._calls[key]

    def _document(self, model: Any) -> Document:
        key = model.getPropertyValue("RuntimeUID")
        if key not in self._documents:
            self._documents[key] = Document(model)
        return self._documents[key]


class _Call:
    """`losses` holds what is lost, by argument and by row and column in it."""

    def __init__(self, document: Document, site: Site, through_basic: bool) -> None:
        self._document = document
        self._sheet = site.sheet
        self._texts = site.call.arguments
        self._blocks = [document.block(text, site.sheet) for text in self._texts]
        self._skipped = 0.0 if through_basic else None
        self._blank = [[None]] if through_basic else 0.0
        self.losses: dict[tuple[int, int, int], str] = {}
        for index, block in enumerate(self._blocks):
            if block is not None:
                self.losses.update({(index, *cell): kind for cell, kind in document.not_numbers(block).items()})
                if not through_basic and self._is_blank_cell(index):
                    self.losses[index, 0, 0] = BLANK
            elif self._texts[index] in _TRUTHS:
                self.losses[index, 0, 0] = BOOLEAN
            elif through_basic and not self._texts[index]:
                self.losses[index, 0, 0] = SKIPPED
        self.guards_blank = site.call.guarded and BLANK in self.losses.values()

    def fits(self, arguments: list[Any]) -> bool:
        given = arguments + [None] * (len(self._texts) - len(arguments))
        return len(given) == len(self._texts) and all(self._fits(index, value) for index, value in enumerate(given))

    def restored(self, arguments: list[Any]) -> list[Any]:
        for (index, row, column), kind in self.losses.items():
            if not isinstance(arguments[index], list):
                arguments[index] = _restored(arguments[index], kind)
            elif row < len(arguments[index]):
                arguments[index][row][column] = _restored(arguments[index][row][column], kind)
        return arguments

    def doubt(self, where: tuple[int, int, int]) -> str:
        index, kind = where[0], self.losses[where]
        return (
            f"Calc cannot tell {_CAUSES[kind]} here: see {self._texts[index] or f'argument {index + 1}'} in a formula "
            f"on sheet {self._sheet}. Put a number there or remove that formula, then press Ctrl+Shift+F9."
        )

    def _is_blank_cell(self, index: int) -> bool:
        block = self._blocks[index]
        is_cell = block is not None and block[1:3] == block[3:5] and ":" not in self._texts[index]
        return block is not None and is_cell and not self._document.typed(*block[:3])

    def _fits(self, index: int, value: Any) -> bool:
        text, block = self._texts[index], self._blocks[index]
        if not text:
            return bool(value == self._skipped)
        if value is None:
            return False
        if self._is_blank_cell(index):
            return bool(value == self._blank)
        if block is not None:
            return self._holds(block, value if isinstance(value, list) else [[value]])
        if text[0] == text[-1] == '"' and '"' not in text[1:-1]:
            return bool(value == text[1:-1])
        return _number(text) is None or _is_typed(value, text)

    def _holds(self, block: Block, rows: list[list[Any]]) -> bool:
        height, width = block.bottom - block.top + 1, block.right - block.left + 1
        return (
            len(rows[0]) == width
            and height in (len(rows), 1_048_576)
            and all(
                _is_typed(value, self._document.typed(block.sheet, block.top + row, block.left + column))
                for row, values in enumerate(rows)
                for column, value in enumerate(values)
            )
        )


def _is_typed(value: Any, typed: str) -> bool:
    """Whether a cell in which this is typed can hold that value."""
    if typed.startswith(("=", "{=")) and _number(typed) is None:
        return True
    if isinstance(value, float):
        number = _number(typed)
        return number is not None and math.isclose(value, number, rel_tol=1e-12)
    return isinstance(value, str) and value.lstrip("'") == typed.lstrip("'") if typed else not value


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return _TRUTHS.get(text.lstrip("="))


def _restored(value: Any, kind: str) -> Any:
    if not isinstance(value, float):
        return value
    return {BLANK: [[None]], SKIPPED: None, DATE: {"date": value}, BOOLEAN: bool(value)}[kind]
