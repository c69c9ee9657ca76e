"""What passes between a spreadsheet and a cell function."""

from typing import TypeAlias

from xlrel.errors import XlrelError

# None is a blank in a range. Hosts also hand over dates, which the readers refuse.
Cell: TypeAlias = float | str | bool | XlrelError | None
Grid: TypeAlias = list[list[Cell]]
# A bare None is an omitted argument; a reference to one blank cell is [[None]].
Value: TypeAlias = Cell | Grid
