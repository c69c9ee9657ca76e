"""Variables tables that were read before. Most cells of a workbook share one, and most edits change one number."""

import marshal
from itertools import repeat
from typing import Any

from xlrel.inputs.variables import Reading, read_variables, read_with_sources
from xlrel.probability.variables import VariableTable

_TABLES_KEPT, _MOST_ROWS, _MOST_BYTES = 64, 2000, 100_000
_ROWS = frozenset((list, tuple))
# Each row as bytes, which tell TRUE from 1 where a tuple of cells does not.
_Key = tuple[bytes, ...]

_tables: dict[_Key, VariableTable] = {}
_last: tuple[_Key, Reading] = (), Reading(VariableTable(()))


def read_table(value: Any) -> VariableTable:
    """What `read_variables` gives."""
    global _last
    is_rows = type(value) is list and 0 < len(value) <= _MOST_ROWS and _ROWS.issuperset(map(type, value))
    if not is_rows and type(value) is not str:
        return read_variables(value)
    try:
        key = tuple(map(marshal.dumps, value if is_rows else [value], repeat(2)))
    except ValueError:
        return read_variables(value)
    if table := _tables.get(key):
        return table
    last_key, last = _last
    reading = None
    if is_rows and len(key) == len(last_key):
        reading = last.with_new_numbers({at: value[at] for at, row in enumerate(key) if row != last_key[at]})
    reading = reading or read_with_sources(value)
    if sum(map(len, key)) < _MOST_BYTES:
        if len(_tables) >= _TABLES_KEPT:
            _tables.clear()
        _tables[key], _last = reading.table, (key, reading)
    return reading.table
