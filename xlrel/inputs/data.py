"""Ranges of measurements: one series, two that pair up, or named columns of test runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import Any

from xlrel import limits
from xlrel.errors import InputError
from xlrel.inputs.grids import Row, as_rows, filled_rows, transposed
from xlrel.inputs.numbers import has_percent_sign, is_blank, looks_like_number, plain, read_number, refuse_mixed_marks
from xlrel.inputs.text import LONGEST_WORD, clean_name, fold, split_bracket
from xlrel.inputs.units import conversion_factor, is_unit

# A title, a heading and a unit may stand above the numbers.
_HEADING_CELLS = 3
# <0.5, ca. 12, 12 mm and n.d. are readings gone wrong, which must not pass for a heading.
_READING = re.compile(
    r"(?:[<>≤≥~≈±=]+|ca\.?|appro\*\.?|about|약)? ?[-+(]?[.,]?\d[^a-z가-힣]*(?:[a-z]+[^a-z가-힣]*)?|n\.?d\.?|nan"
)
_RUN_NUMBER = frozenset(("", "no", "nr", "id", "run", "runno", "runnumber", "case", "test", "번호", "순번"))
_BRACKET = re.compile(r"[(\[]([^()\[\]]+)[)\]]")


@dataclass(frozen=True)
class Series:
    """The numbers of a row or column by their position in it, from 1, and the text that heads them."""

    what: str
    values: dict[int, float]
    headings: dict[int, str]
    length: int

    def in_unit(self, target: str) -> "Series":
        """Converted from the unit that a heading states, as in `Depth (cm)` or `depth_cm`."""
        factor = conversion_factor(_stated_unit(list(self.headings.values())), target, self.what)
        return Series(self.what, {at: factor * value for at, value in self.values.items()}, self.headings, self.length)


def read_data(value: object, what: str) -> list[float]:
    """The numbers of a row, a column or a plain block, without headings and blanks. `what` is such as "the data"."""
    rows = filled_rows(value, what)
    columns = transposed(rows) if len(rows) > 1 else []
    if len(columns) < 2:
        return list(_read_series(value, rows, what).values.values())
    series = _columns(rows, len(rows), what)
    if sum(len(one.headings) for one in series) > 1 or any(_is_label(line.cells, 5) for line in (*rows, *columns)):
        raise InputError(
            f"The {len(columns)} columns of {what} seem to hold different things. Select the measurements alone."
        )
    return [number for one in series for number in one.values.values()]


def read_single(value: object, what: str, default: float | None = None) -> float:
    """The one number of an argument that takes no range; `default` where it is omitted or blank."""
    cells = [cell for row in filled_rows(value, what) for cell in row.cells if not is_blank(cell)]
    if len(cells) > 1:
        raise InputError(f"{what} takes one number, not a range of {len(cells)}.")
    return default if default is not None and not cells else read_number(cells[0] if cells else None, what)


def read_series(value: object, what: str) -> Series:
    """One row or column, with the position of each number."""
    return _read_series(value, filled_rows(value, what), what)


def pair_up(known: Series, measured: Series, gaps: bool = False) -> tuple[list[float], list[float]]:
    """The numbers that stand side by side. With `gaps`, a position where nothing was measured is left out."""
    shift = _shift(known, measured)
    results = {at + shift: number for at, number in measured.values.items()}
    for at in results:
        if at not in known.values:
            raise InputError(
                f"Cell {at - shift} of {measured.what} has no number beside it in {known.what}. "
                "Fill that in, and check that the two ranges start in the same row."
            )
    for at in known.values:
        if at not in results and (not gaps or at - shift in measured.headings):
            raise InputError(
                f"Cell {at} of {known.what} has no number beside it in {measured.what}. "
                "Fill that in or clear the row, and check that the two ranges start in the same row."
            )
    return [known.values[at] for at in results], list(results.values())


def read_named_columns(value: object, what: str) -> dict[str, Series]:
    """Series by their names, down or across. One with no numbers, or that only numbers the runs, is left out."""
    rows, length, place, step = filled_rows(value, what), len(as_rows(value)), "column", "row"
    if any(_is_heading(row.cells[0]) and any(map(looks_like_number, row.cells[1:])) for row in rows[-1:]):
        rows, length, place, step = transposed(rows), len(rows[0].cells), step, place
    columns = [one for one in _columns(rows, length, what, place, step) if one.values]
    if not columns:
        raise InputError(f"There are no numbers in {what}. Select the names and the runs below them.")
    if len(columns) > limits.VARIABLES:
        raise InputError(f"There are more than {limits.VARIABLES} variables in {what}, which is the limit.")
    lines = [
        [one.headings[at] for one in columns]
        for at in columns[0].headings
        if all(at in one.headings for one in columns)
    ]
    if not lines:
        raise InputError(f"A {place} of {what} has no name. Include the header {step} of names in the range.")
    is_units = len(lines) > 1 and all(is_unit(text) or _BRACKET.fullmatch(text.strip()) for text in lines[-1])
    named: dict[str, Series] = {}
    for label, series in zip(lines[-2 if is_units else -1], columns, strict=True):
        name = split_bracket(label)[0]
        if name in named:
            raise InputError(f"The name {name} is used twice in {what}. Rename one {place}.")
        if len(columns) == 1 or fold(name) not in _RUN_NUMBER or not _is_label(list(series.values.values()), 2):
            named[name] = series
    return named


def _columns(rows: Sequence[Row], length: int, what: str, place: str = "column", step: str = "row") -> list[Series]:
    _check_count(len(rows) * len(rows[0].cells) if rows else 0, what)
    numbers = [row.number for row in rows]
    return [
        _series(list(zip(numbers, column.cells, strict=True)), length, f"{place} {column.number} of {what}", step)
        for column in transposed(rows)
    ]


def _read_series(value: object, rows: Sequence[Row], what: str) -> Series:
    grid = as_rows(value)
    if len(rows) == 1 and len(rows[0].cells) > 1:
        return _series(list(enumerate(rows[0].cells, 1)), len(rows[0].cells), what, "column")
    columns = transposed(rows)
    if len(columns) > 1:
        raise InputError(f"There are {len(columns)} filled columns in {what}. Select one column or one row.")
    cells = [(row.number, row.cells[columns[0].number - 1]) for row in rows]
    return _series(cells, len(grid), what, "row")


def _series(cells: Sequence[tuple[int, Any]], length: int, what: str, step: str) -> Series:
    filled = [(at, cell) for at, cell in cells if not is_blank(cell)]
    headings = dict(takewhile(lambda pair: _is_heading(pair[1]), filled[:_HEADING_CELLS]))
    readings = filled[len(headings) :]
    _check_count(len(readings), what)
    values = {at: read_number(cell, f"{step} {at} of {what}") for at, cell in readings}
    refuse_mixed_marks((cell for _, cell in readings), what)
    signed = [at for at, cell in readings if has_percent_sign(cell)]
    if signed and any(not has_percent_sign(cell) and values[at] for at, cell in readings):
        raise InputError(
            f"There is a % sign in {step} {signed[0]} of {what}, but not in all. Give it to all, or to none."
        )
    return Series(what, values, headings, length)


def _is_heading(cell: object) -> bool:
    if not isinstance(cell, str) or is_blank(cell) or looks_like_number(cell):
        return False
    return not _READING.fullmatch(plain(cell[:LONGEST_WORD]).lower())


def _is_label(cells: Sequence[Any], fewest: int) -> bool:
    """Whether a line of a block numbers the readings, or repeats one value such as their age."""
    numbers = [cell for cell in cells if isinstance(cell, int | float)]
    return len(numbers) >= fewest and {second - first for first, second in pairwise(numbers)} in ({0}, {1})


def _shift(known: Series, measured: Series) -> int:
    """What turns a position in `measured` into one in `known`: not 0 only where one range takes in more headings."""
    if known.length == measured.length:
        return 0
    shift = max(known.headings, default=0) - max(measured.headings, default=0)
    if known.length - measured.length == shift or list(known.values) == [at + shift for at in measured.values]:
        return shift
    raise InputError(
        f"There are {len(known.values)} numbers in {known.what} and {len(measured.values)} in {measured.what}, "
        f"in ranges of {known.length} and {measured.length} cells. Select ranges of the same length, side by side."
    )


def _stated_unit(headings: Sequence[str]) -> str:
    for text in map(clean_name, reversed(headings)):
        last_word = re.split(r"[ ,_/]", text)[-1]
        for candidate in (*_BRACKET.findall(text), last_word if len(last_word) > 1 or last_word in "m%" else ""):
            if is_unit(candidate) and not looks_like_number(candidate):
                return candidate
    return ""


def _check_count(count: int, what: str) -> None:
    if count > limits.DATA_VALUES:
        raise InputError(f"There are more than {limits.DATA_VALUES:,} values in {what}, which is the limit.")
