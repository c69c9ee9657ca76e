"""Recalculates a workbook with no spreadsheet program."""

from pathlib import Path

from xlrel.hosts.files import write_atomically
from xlrel.hosts.headless.calculation import Calculation, Failure, Result
from xlrel.hosts.headless.engine import Progress, calculate
from xlrel.hosts.headless.storing import with_values
from xlrel.hosts.headless.workbook import read_workbook

__all__ = ["Calculation", "Failure", "Progress", "Result", "recalculate"]


def recalculate(source: Path, output: Path | None = None, progress: Progress | None = None) -> Calculation:
    """Calculate every formula of an .xlsx or .xlsm. `output` gets the whole workbook with the fresh values."""
    book = read_workbook(source)
    calculation = Calculation.of(book, calculate(book, progress))
    if output is not None:
        write_atomically(output, with_values(calculation))
    return calculation
