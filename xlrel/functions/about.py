"""Cell functions about xlrel itself."""

from xlrel.functions import messages
from xlrel.functions.registry import cell_function
from xlrel.inputs.cells import Grid, Value
from xlrel.version import VERSION


@cell_function("Help", {}, volatile=True)
def XLREL_MESSAGES() -> Value:
    """The latest error messages, newest first, with their functions.

    Table: Function, Message.
    """
    rows: Grid = [[message.function, message.text] for message in messages.latest()]
    return [["Function", "Message"], *(rows or [["", "No errors so far."]])]


@cell_function("Help", {})
def XLREL_VERSION() -> Value:
    """The version of xlrel that calculates this workbook."""
    return VERSION
