"""Help for the arguments that many functions share, and the shaping of the tables that they give."""

from xlrel import limits
from xlrel.inputs.cells import Grid
from xlrel.inputs.request import Request
from xlrel.inputs.settings import read_whole

HELP = {
    "model": 'The limit state g, which fails at g <= 0: a name such as "chloride", a formula such as "R-S", or rows '
    "of name and formula.",
    "quantity": "A formula in the variables and t, a named model, or rows of name and formula.",
    "variables": 'The table of random variables with its header row, or a text such as "R=N(10,1); S=N(5,1)".',
    "t": "The age in years. A range of ages gives a curve.",
    "target_pf": "The failure probability that is just acceptable; 10% if left out.",
}
ONE_CASE = HELP | {"t": "The age in years."}


def asked_rows(request: Request) -> int | None:
    """The setting `rows`, with which a table fills an array formula of fixed size exactly."""
    return (
        read_whole(request.settings["rows"], "rows", 1, limits.SHEET_ROWS * 20) if "rows" in request.settings else None
    )


def with_rows(table: Grid, rows: int | None) -> Grid:
    """Cut to `rows`, or padded with empty text."""
    return table if rows is None else table[:rows] + [[""] * len(table[0]) for _ in range(rows - len(table))]
