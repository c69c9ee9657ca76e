"""Findings at one place: chosen from a list, turned into the table of `observed`, and their effect against age."""

from typing import NamedTuple

from xlrel.templates.inspection import limit_states
from xlrel.templates.inspection.limit_states import HAS_CARBONATION, HAS_CHLORIDE, OBSERVED
from xlrel.templates.inspection.pasting import SIMULATED, holds_example
from xlrel.templates.kit import LABELS, PROBABILITY, Axis, Book, Chart, Series, Sheet, Table, at_least, one_of, styles

USED, INCOMPLETE = "Used", "Incomplete"
_ROWS = 6


class Kind(NamedTuple):
    """`quantity` and `unit` are expressions. A kind with no unit takes no value. `needs` is when it can be used."""

    quantity: str
    relation: str
    unit: str = ""
    needs: str = "TRUE"


KINDS = {
    "No corrosion": Kind("limit_state", ">"),
    "Corrosion has started": Kind("limit_state", "<"),
    "Cover": Kind('"cover"', "=", '"mm"'),
    "Chloride at the bar": Kind(f'"{limit_states.CONTENT_AT_BAR}"', "=", "content_unit", HAS_CHLORIDE),
    "Carbonated depth": Kind(f'"{limit_states.CARBONATED_DEPTH}"', "=", '"mm"', HAS_CARBONATION),
}
_EXAMPLE_KINDS = ("No corrosion", "Cover", "Chloride at the bar")
_EXAMPLE_VALUES, _EXAMPLE_ERRORS = (None, 56, 0.12), (None, 2, 0.05)


def _by_kind(kind: object, expressions: list[str]) -> str:
    """The expression for the kind that a cell names; empty text for any other."""
    formula = '""'
    for name, expression in reversed(list(zip(KINDS, expressions, strict=True))):
        formula = f'IF({kind}="{name}",{expression},{formula})'
    return formula


def add_inputs(sheet: Sheet) -> Table:
    sheet.heading("Findings at one place, such as an opened bar")
    left, right = sheet.split(6)
    table = left.table(
        ["Finding (list)", "Age (years)", "Value", "Error SD", "Unit", "State"], _ROWS, [LABELS, *["General"] * 5]
    )
    table.inputs(0, _EXAMPLE_KINDS, one_of(*KINDS))
    for column, contents in enumerate(((), _EXAMPLE_VALUES, _EXAMPLE_ERRORS), 1):
        table.inputs(column, contents, at_least(0))
    sheet.canvas.name("findings", table.body.columns(0, 4))
    sheet.canvas.name("finding_states", table.column(5))
    units = [kind.unit or '""' for kind in KINDS.values()]
    table.fill(4, lambda row: f"={_by_kind(table.cell(row, 0), units)}")
    table.fill(5, lambda row: _state(table, row))
    sheet.canvas.colour_words(table.column(5), {INCOMPLETE: styles.BAD, "Not used": styles.CAUTION})

    numbers = [number for number in (*_EXAMPLE_VALUES, *_EXAMPLE_ERRORS) if number]
    is_example = holds_example(table.body.columns(2, 2), numbers)
    note = sheet.canvas.put(right.take(), f'=IF({is_example},"{SIMULATED}","")', styles.NOTE)
    sheet.canvas.name("findings_note", note)
    sheet.canvas.colour_words(note, {SIMULATED: styles.CAUTION})
    sheet.canvas.put(
        right.take(_ROWS),
        "An empty age is that of the inspection. A measurement needs its value and the SD of its error. All findings "
        "must be of the same place: readings from many places belong on the survey sheets, as here their scatter would "
        "be averaged away. If the only finding is no corrosion anywhere, the result holds for the whole surface.",
        styles.REMARK,
    )
    return table


def _state(table: Table, row: int) -> str:
    kind, age, value, error, unit = (table.cell(row, column) for column in range(5))
    usable = _by_kind(kind, [f'IF({each.needs},"{USED}","Not used")' for each in KINDS.values()])
    is_measured = f"AND(COUNT({value},{error})=2,N({error})>0)"
    is_whole = f'AND({usable}<>"",OR({age}="",ISNUMBER({age})),IF({unit}="",COUNTA({value},{error})=0,{is_measured}))'
    return f'=IF(COUNTA({kind},{age},{value},{error})=0,"",IF({is_whole},{usable},"{INCOMPLETE}"))'


def add_sheet(book: Book, findings: Table) -> Chart:
    sheet = book.sheet(
        "Updating",
        "Before and after the findings",
        "Each simulated place is weighted by how well it agrees with all the findings (Bayes's rule). xlrel refuses "
        "findings that are so unlikely that too few places carry the answer: then doubt the findings or the model.",
        (44, 15, 15, 15, 15),
        one_page=True,
    )
    _add_observations(sheet, findings)
    chart = _add_curves(sheet)
    sheet.reliability_check(
        f"limit_state,variables,age+further_years{OBSERVED}",
        "Reliability check, with the findings",
        only_if='AND(data_state="",findings_state="")',
    )
    return chart


def _add_observations(sheet: Sheet, findings: Table) -> None:
    sheet.heading("The findings, as xlrel reads them")
    table = sheet.table(["Quantity", "t", "Relation", "Value", "Error SD"], _ROWS, [LABELS, *["General"] * 4])
    sheet.canvas.name("observations", table.whole)
    for row in range(_ROWS):
        kind, age, value, error, unit, state = findings.body.rows(row).cells()
        entries = (
            _by_kind(kind, [each.quantity for each in KINDS.values()]),
            f'IF({age}="",age,{age})',
            _by_kind(kind, [f'"{each.relation}"' for each in KINDS.values()]),
            f'IF({unit}="",0,{value})',
            f'IF({unit}="","",{error})',
        )
        for cell, entry in zip(table.body.rows(row).cells(), entries, strict=True):
            sheet.canvas.write(cell, f'=IF({state}="{USED}",{entry},"")')
        sheet.canvas.make_room(table.body.top + row, 27)


def _add_curves(sheet: Sheet) -> Chart:
    sheet.heading("Probability that corrosion has started, by 100,000 Monte Carlo samples")
    headers = ["Age (years)", "Chloride alone", "Carbonation alone", "Before the findings", "After the findings"]
    table = sheet.table(headers, 21, ["0.0", *[PROBABILITY] * 4])
    ages = table.steps(0, "age", "(age+2*further_years)")
    cases = (
        (HAS_CHLORIDE, "chloride_limit_state", "", "dotted"),
        (HAS_CARBONATION, "carbonation_limit_state", "", "dotted"),
        ("TRUE", "limit_state", "", "line"),
        ('findings_state=""', "limit_state", OBSERVED, "line"),
    )
    curves = []
    for column, (applies, model, settings, style) in enumerate(cases, 1):
        curve = f'IFERROR(PF_MCS({model},variables,{ages}{settings}),"–")'
        values = table.array(column, f'=IF(AND(data_state="",{applies}),{curve},"–")')
        curves.append(Series(headers[column], ages, values, style, gaps=True))
    sheet.note("The assessment's results are by AUTO, and can differ a little. A dash is a case with no answer.")
    return Chart(
        "Probability that corrosion has started",
        Axis("Age (years)"),
        Axis("Probability (%)", "0%", minimum=0),
        [curves[2], curves[3], curves[1]],
        "target_pf",
        x_mark="age+further_years",
        x_mark_name="End of the further use",
    )
