"""A table reads the same whatever was read before it."""

import copy
import random

import pytest

from xlrel import XlrelError
from xlrel.inputs.kept_tables import read_table
from xlrel.inputs.variables import read_variables

DOWN = [
    ["Bridge", 2026.0, None, None, None, None, None, None, None],
    ["Name", "Distribution", "Mean", "SD", "COV", "Lower", "Upper", "Unit", "corr R"],
    ["R", "lognormal", 1.0, None, 0.1, None, None, "kN", None],
    [None] * 9,
    ["S", "normal", 5.0, 1.0, 0.2, 0.0, 9.0, "kN", 0.3],
    ["D", "uniform", None, None, None, 1, 2, 1e-12, None],
    ["k", None, 3.0, 0.0, None, None, None, None, None],
    ["w", "N(2, 1)", None, None, None, 1.0, None, None, None],
    ["p", "normal", "75%", "5%", None, 0.0, 1.0, None, None],
]
TABLES = {
    "down": DOWN,
    "across": [list(column) for column in zip(*DOWN[1:5], strict=True)],
    "ragged": [["Name", "Mean (mm)", "COV (%)", "Distribution"], ["x", 70.0, 10.0, "normal"], ["y", 1.0]],
    "pairs": [["x", "N(1, 2)"], ["y", 1.0]],
}
CELLS = [0.0, 1.0, 1, True, False, 0.2, 0.5, 2.0, 5.0, -1.0, 12.0, float("nan"), None, "", "1", "gamma", "x", "Mean"]


def outcome(read, table):
    try:
        return read(table)
    except XlrelError as error:
        return str(error)


@pytest.mark.parametrize("layout", TABLES)
def test_after_any_edit(layout):
    rng, start = random.Random(1), TABLES[layout]
    places = [(row, at) for row, cells in enumerate(start) for at in range(len(cells))]
    numbers = [(row, at) for row, at in places if isinstance(start[row][at], float)]
    table, tables_read = copy.deepcopy(start), set()
    for _ in range(3000):
        row, at = rng.choice(numbers if rng.random() < 0.8 else places)
        before = table[row][at]
        # The very list is edited, as a caller in Python may do.
        table[row][at] = rng.choice(CELLS) if rng.random() < 0.5 else rng.uniform(0, 2)
        expected = outcome(read_variables, table)
        assert outcome(read_table, table) == expected
        if isinstance(expected, str):
            table[row][at] = before
        else:
            tables_read.add(expected)
        if rng.random() < 0.1:
            table = copy.deepcopy(start)
    assert len(tables_read) > 200
