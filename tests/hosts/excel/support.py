"""Inputs with known answers, and readers, that the Excel tests share."""

import datetime
import warnings
from typing import NamedTuple

import pytest

from xlrel import XlrelError

with warnings.catch_warnings(action="ignore"):  # olevba uses names that pyparsing has deprecated.
    from oletools.olevba import VBA_Parser

SERVER = "xlrel.hosts.excel.server"
UDFS = "xlrel.hosts.excel.udfs"

# What pywin32 makes of VBA's Missing and of Excel's error values.
MISSING = -2147352572
DIV0, NA, SPILL = -2146826281, -2146826246, -2146826243

# Han (2008), with the index at 100 years from an independent calculation.
HARBOUR = (
    ("Name", "Distribution", "Mean", "COV", "Unit"),
    ("Ccr", "normal", 1.2, 0.1, "kg/m3"),
    ("Cs", "normal", 13.0, 0.1, "kg/m3"),
    ("cover", "normal", 7.0, 0.1, "cm"),
    ("D", "normal", 2e-9, 0.1, "cm2/s"),
)
HARBOUR_INDEX = 1.279732
KOREAN = (("변수", "분포", "평균", "변동계수", "단위"), *((name, "정규분포", *rest) for name, _, *rest in HARBOUR[1:]))

# With g = R - S - t, the index is (5 - t) / sqrt(2).
LINEAR = "R=N(10,1); S=N(5,1)"


ERROR_NUMBERS = {"#VALUE!": 2015, "#NUM!": 2036}


class Call(NamedTuple):
    """A call made from Python, and its rows."""

    name: str
    arguments: list
    result: list

    def sent(self, omitted, date=lambda day: day):
        """The arguments as COM carries them."""

        def convert(value):
            if isinstance(value, list):
                return tuple(map(convert, value))
            return date(value) if isinstance(value, datetime.datetime) else value

        return [omitted if argument is None else convert(argument) for argument in self.arguments]

    def expected(self, error, rel=1e-12):
        """The answer to expect over COM: a lone value or rows, with `error(number)` for each error value."""

        def convert(cell):
            if isinstance(cell, XlrelError):
                return error(ERROR_NUMBERS[cell.code])
            return pytest.approx(cell, rel=rel, abs=1e-7 * (rel > 1e-9)) if isinstance(cell, float) else cell

        rows = [[convert(cell) for cell in row] for row in self.result]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def harbour_with(row, column, value):
    return tuple(
        tuple(value if (r, c) == (row, column) else cell for c, cell in enumerate(cells))
        for r, cells in enumerate(HARBOUR)
    )


def read_macros(path):
    """Each module's source by name, as olevba reads it."""
    parser = VBA_Parser(str(path))
    try:
        return {name.rpartition(".")[0]: source for _, _, name, source in parser.extract_macros()}
    finally:
        parser.close()
