"""The user's test runs, the surface fitted to them, and a plan for the next ones."""

from typing import NamedTuple

from xlrel.templates.freeze_thaw.design import INPUTS, PROBLEM, input_cell
from xlrel.templates.freeze_thaw.series import MODULUS, quadratic
from xlrel.templates.kit import TWELVE, Axis, Book, Chart, Ref, Series, Sheet, Table, Variables, between

_ROWS = 60
_FIT = "RSM_FIT(run_inputs,run_response)"


class Input(NamedTuple):
    """The cells that describe one input of the surface. Those of an unused input hold empty text."""

    name: Ref
    linear: Ref
    square: Ref
    least: Ref
    most: Ref
    mean: Ref


def response(inputs: list[Input], values: list[object]) -> str:
    """The fitted surface at a cell for each input."""
    terms = [(f"N({value})", each.linear, each.square) for each, value in zip(inputs, values, strict=True)]
    return quadratic("fit_constant", terms)


def add_sheets(book: Book, variables: Variables) -> list[Input]:
    sheet = book.sheet(
        "Runs",
        "Test runs",
        f"Paste up to {_ROWS} runs, a row each, as values. The design sheet names the inputs; leave the column of an "
        "unused one empty. A full surface in n inputs needs 2n + 1 runs and three levels of each, and more runs to "
        "show its scatter. The example is the paper's Table 6.",
        (14.5,) * (INPUTS + 3),
        one_page=True,
    )
    sheet.space()
    names = [input_cell(variables, at, "Name") for at in range(INPUTS)]
    headers = [*(f'=TRIM({name}&"")' for name in names), "Response", "Fitted", "Residual"]
    runs = sheet.table(headers, _ROWS, [*["General"] * (INPUTS + 1), "0.000", "0.000"])
    *given, measured = zip(*MODULUS.rows, strict=True)
    for column, values in enumerate([*given, *[()] * (INPUTS - len(given)), measured]):
        runs.inputs(column, values)
    sheet.canvas.name("run_inputs", runs.whole.columns(0, INPUTS))
    sheet.canvas.name("run_response", runs.whole.columns(INPUTS))

    surface = book.sheet(
        "Surface",
        "The fitted surface",
        "Response = constant + Σ (linear × x + square × x²), by least squares. If this sheet shows errors, the runs "
        "are too few, incomplete or all alike: XLREL_MESSAGES() says which.",
        TWELVE,
    )
    inputs = _add_coefficients(surface, variables, runs)
    results = runs.column(INPUTS)
    at_run = [response(inputs, [*runs.body.rows(row).cells()[:INPUTS]]) for row in range(_ROWS)]
    fitted = runs.fill(INPUTS + 1, lambda row: f'=IF(ISNUMBER({results.cell(row)}),{at_run[row]},"")')
    runs.fill(INPUTS + 2, lambda row: f'=IF({fitted.cell(row)}="","",ROUND({results.cell(row)}-{fitted.cell(row)},9))')
    _add_quality(surface, results)
    series = [Series("Runs", results, fitted, "points", gaps=True), Series("Perfect fit", results, results, gaps=True)]
    surface.chart(Chart("Fitted against measured", Axis("Measured (its unit)"), Axis("Fitted (its unit)"), series))
    _add_plan(surface)
    return inputs


def _add_coefficients(sheet: Sheet, variables: Variables, runs: Table) -> list[Input]:
    sheet.heading("Coefficients, and the range that the runs cover")
    sheet.value("Constant", "fit_constant", f"=INDEX({_FIT},2,2)")
    headers = [
        "Input",
        "Linear",
        "Square",
        "Least in the runs",
        "Most in the runs",
        "Mean of the design",
        "Likeliest failure",
    ]
    table = sheet.table(headers, INPUTS, [*["General"] * 6, "0.000"])
    inputs, means_outside, point_outside, confounded = [], [], [], []
    for at in range(INPUTS):
        *cells, point = table.body.rows(at).cells()
        each, values = Input(*cells), runs.column(at)
        sheet.canvas.write(each.name, f'=IF(COUNT({values})>0,{runs.header.cell(0, at)},"")')
        formulas = (
            f"VLOOKUP({each.name},{_FIT},2,FALSE)",
            f"INDEX({_FIT},MATCH({each.name},INDEX({_FIT},0,1),0)+input_count,2)",
            f"MIN({values})",
            f"MAX({values})",
            f"{input_cell(variables, at, 'Mean')}",
            f'IFERROR(VLOOKUP({each.name},DESIGN_POINT({PROBLEM}),2,FALSE),"–")',
        )
        for cell, formula in zip((*cells[1:], point), formulas, strict=True):
            sheet.canvas.write(cell, f'=IF({each.name}="","",{formula})')
        inputs.append(each)
        means_outside.append(_name_if_outside(each, each.mean))
        point_outside.append(_name_if_outside(each, point))
        confounded.append(f'IF(AND({each.linear}="dropped",{each.least}<{each.most})," "&{each.name},"")')
    sheet.note(
        "A dropped term is one that the runs cannot determine. Setting it to 0 is one choice of many, which all agree "
        "at the runs and differ away from them. The likeliest failure is AFOSM's design point."
    )
    findings = {
        "means_outside": "&".join(means_outside),
        "design_point_outside": "&".join(point_outside),
        "confounded_inputs": "&".join(confounded),
        "input_count": f"COUNT({table.column(3)})",
        "response_at_means": response(inputs, [each.mean for each in inputs]),
    }
    for cell, (name, formula) in zip(
        sheet.canvas.hidden_columns(1, len(findings)).cells(), findings.items(), strict=True
    ):
        sheet.canvas.write(cell, f"={formula}")
        sheet.canvas.name(name, cell)
    return inputs


def _name_if_outside(each: Input, value: Ref) -> str:
    return f'IF(ISNUMBER({value}),IF(OR({value}<{each.least},{value}>{each.most})," "&{each.name},""),"")'


def _add_quality(sheet: Sheet, results: Ref) -> None:
    def item(row: int) -> str:
        return f"INDEX({_FIT},fit_terms+{row},2)"

    sheet.heading("How well it fits")
    sheet.value("Runs", "run_count", f"=COUNT({results})")
    sheet.value("Terms", "fit_terms", "=2*input_count+1")
    sheet.value("Rank", "fit_rank", f"={item(4)}", note="How many of the terms the runs determine.")
    note = "1 proves nothing if there are only as many different runs as the rank."
    sheet.value("R²", "fit_r2", f"={item(2)}", note=note, format="0.0000")
    sd = f"{item(3)}*SQRT(run_count/(run_count-fit_rank))"
    sheet.value(
        "SD of the residuals",
        "residual_sd",
        f"=IF(OR(run_count<=fit_rank,fit_r2>1-1E-12),0,{sd})",
        note="With runs − rank degrees of freedom. It is the design sheet's scatter.",
    )
    sheet.text("The surface as a formula:")
    sheet.canvas.name("surface", sheet.text("=RSM_FORMULA(run_inputs,run_response)", lines=3))


def _add_plan(sheet: Sheet) -> None:
    sheet.heading("Runs that would determine every term")
    source = "The paper: 1. Take 2 or 3 to reach the likeliest failure."
    sheet.input("Distance from the means", "plan_spread", 1, "SDs", source, rule=between(0.1, 5))
    sheet.space()
    table = sheet.table([None] * INPUTS, 2 * INPUTS + 1)
    # RSM_POINTS also varies the limit and the scatter, in its first two columns and the four rows below the centre.
    rows = [1, 2, *range(7, 7 + 2 * INPUTS)]
    for at, row in enumerate(rows):
        for column, cell in enumerate(table.whole.rows(at).cells(), 3):
            sheet.canvas.write(cell, f'=IFERROR(INDEX(RSM_POINTS(variables,plan_spread),{row},{column}),"")')
