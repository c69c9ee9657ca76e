"""The table of random variables."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlrel.templates.kit import styles
from xlrel.templates.kit.canvas import Canvas, Content, Ref
from xlrel.templates.kit.rules import NUMBER, Rule, at_least, one_of

USUAL_COLUMNS = ("Name", "Distribution", "Mean", "COV", "Unit")
_DISTRIBUTIONS = one_of(
    "normal", "lognormal", "weibull", "gumbel", "gamma", "exponential", "uniform", "beta", "constant"
)
_COV = Rule("decimal", "between", "0", "3", "Enter the COV as a fraction, such as 0.1 for 10 %.", strict=False)
_RULES = {"Distribution": _DISTRIBUTIONS, "Mean": NUMBER, "COV": _COV, "SD": at_least(0)}


@dataclass(frozen=True)
class Variable:
    """A row of the table. Any entry may be a formula. `format` is the mean's.

    `units` are offered in a drop-down. Set `strict_units` if a formula elsewhere relies on the unit: then only those
    are accepted, and with none listed the unit is not an input.
    """

    description: str
    name: str
    distribution: str
    mean: Content
    cov: Content = None
    sd: Content = None
    lower: Content = None
    upper: Content = None
    unit: str = ""
    source: str = ""
    units: Sequence[str] = ()
    format: str = "General"
    strict_units: bool = False


@dataclass(frozen=True)
class Variables:
    """Where a table went. In an f-string it is the table's defined name."""

    name: str
    range: Ref
    names: Sequence[str]
    columns: Sequence[str]

    def __str__(self) -> str:
        return self.name

    def cell(self, variable: str, column: str = "Mean") -> Ref:
        return self.range.cell(1 + self.names.index(variable), self.columns.index(column))


def draw_variables(
    canvas: Canvas,
    name: str,
    described: Ref,
    rows: Sequence[Variable],
    columns: Sequence[str],
    last_column: int,
    fixed: bool,
    free_names: bool,
) -> Variables:
    """`described` is the column of descriptions, with its header and spare rows; the table goes to its right."""
    table = canvas.ref(described.top, described.left + described.width, described.height, len(columns))
    sources = canvas.ref(table.top, table.left + table.width, table.height, last_column - table.left - table.width + 1)
    if sources.width < 0:
        raise ValueError(f"The table {name} needs {-sources.width} more columns than its sheet has.")
    canvas.name(name, table)
    canvas.put(described.rows(0), "Description", styles.HEADER_LEFT)
    for index, column in enumerate(columns):
        canvas.put(table.cell(0, index), column, styles.HEADER)
        if not fixed and column != "Name" and column != "Unit":
            canvas.restrict(table.columns(index).rows(1, table.height - 1), _RULES.get(column, NUMBER))
    if sources.width:
        canvas.put(sources.rows(0), "Source", styles.HEADER_REMARK)

    spare = [Variable("", "", "", None)] * (table.height - 1 - len(rows))
    for row, variable in enumerate([*rows, *spare], 1):
        canvas.put(described.rows(row), variable.description, styles.INPUT_LEFT if free_names else styles.LABEL)
        for index, column in enumerate(columns):
            is_fixed_unit = column == "Unit" and variable.strict_units and not variable.units
            is_input = not fixed and not is_fixed_unit and (free_names or column != "Name")
            format = variable.format if column in ("Mean", "SD", "Lower", "Upper") else "General"
            content = getattr(variable, column.lower(), None)
            canvas.put(table.cell(row, index), content, styles.INPUT if is_input else styles.VALUE, format)
            if is_input and column == "Unit" and variable.units:
                canvas.restrict(table.cell(row, index), one_of(*variable.units, strict=variable.strict_units))
        if sources.width:
            canvas.put(sources.rows(row), variable.source, styles.REMARK if fixed else styles.INPUT_REMARK)
    return Variables(name, table, [variable.name for variable in rows], columns)
