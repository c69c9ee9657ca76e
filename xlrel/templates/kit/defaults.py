"""Variables whose entries are defaults, so that a source never stands beside a value that it did not give."""

from collections.abc import Sequence

from xlrel.templates.kit import measure, styles
from xlrel.templates.kit.canvas import Content, is_formula
from xlrel.templates.kit.sheet import Sheet
from xlrel.templates.kit.variables import Variable, Variables

CHANGED = "Changed: type your source here"


def default_variables(
    sheet: Sheet, name: str, rows: Sequence[Variable], columns: Sequence[str], lines: int = 1
) -> Variables:
    """A variables table in which a row's source gives way to CHANGED once one of its entries is typed over.

    A source that is a formula gets `lines` lines.
    """
    variables = sheet.variables(name, rows, columns)
    table = variables.range
    first = table.left + table.width
    for row, variable in enumerate(rows, table.top + 1):
        unchanged = ",".join(
            f"{variables.cell(variable.name, column)}={expression(getattr(variable, column.lower()))}"
            for column in columns
            if column != "Name" and hasattr(variable, column.lower())
        )
        formula = f'=IF(IFERROR(AND({unchanged}),TRUE),{expression(variable.source)},"{CHANGED}")'
        sheet.canvas.write(sheet.canvas.ref(row, first), formula)
        if is_formula(variable.source):
            sheet.canvas.make_room(row, lines * measure.line_height(styles.REMARK.font.sz) + 1)
    return variables


def expression(content: Content) -> str:
    """A cell's content as a part of a formula."""
    if is_formula(content):
        return f"({str(content)[1:]})"
    return repr(content) if isinstance(content, int | float) else f'"{content or ""}"'
