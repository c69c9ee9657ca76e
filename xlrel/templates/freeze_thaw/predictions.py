"""What the user's surface predicts: the response against its inputs, its distribution, and probabilities."""

from xlrel.templates.freeze_thaw.design import PROBLEM, input_cell
from xlrel.templates.freeze_thaw.runs import Input, response
from xlrel.templates.kit import (
    INDEX,
    PROBABILITY,
    TWELVE,
    Axis,
    Book,
    Chart,
    Series,
    Sheet,
    Variables,
    probability_axis,
)

_RESPONSE = Axis("Response (its unit)")
_QUANTITY = '"("&surface&")+scatter",variables'
_BINS = 20


def add_sheets(book: Book, variables: Variables, inputs: list[Input]) -> Chart:
    """Returns the chart of probability against cycles."""
    sheet = book.sheet(
        "Predictions",
        "The response against its inputs",
        '=response_name&", by your surface, over the range of the runs. An input that is not varied is at its mean."',
        TWELVE,
    )
    ratio, air, cycles = inputs[:3]
    cycles_axis = Axis("Cycles (–)")
    sheet.heading(f'="Against cycles, for three values of "&{input_cell(variables, 0, "Name")}&", as in Fig. 15"')
    _add_curves(sheet, inputs, cycles, ratio, cycles_axis)
    sheet.heading(f'="Against cycles, for three values of "&{input_cell(variables, 1, "Name")}&", as in Fig. 12"')
    _add_curves(sheet, inputs, cycles, air, cycles_axis)
    sheet.heading(f'="Against "&{input_cell(variables, 1, "Name")}&", for three numbers of cycles, as in Fig. 11"')
    _add_curves(sheet, inputs, air, cycles, Axis("The second input (its unit)"))

    sheet = book.sheet(
        "Probability",
        "The distribution of the response, and its probability of failure",
        '=response_name&", for the variables of the design sheet. A dash marks a case with no answer."',
        TWELVE,
    )
    _add_distribution(sheet)
    _add_limits(sheet)
    return _add_cycles(sheet, cycles)


def _add_curves(sheet: Sheet, inputs: list[Input], swept: Input, family: Input, axis: Axis) -> None:
    left, right = sheet.split(4)
    levels = sheet.canvas.hidden_columns(1, 3).cells()
    for cell, source in zip(levels, (family.least, family.mean, family.most), strict=True):
        sheet.canvas.write(cell, f"={source}")
    names = [f'=IF({family.name}="","Not used",{family.name}&" = "&ROUND({level},4))' for level in levels]
    table = left.table([f"={swept.name}", *names], 11, ["General", *["0.000"] * 3], header_lines=2)
    steps = table.steps(0, f"N({swept.least})", f"N({swept.most})")
    series = []
    for column, level in enumerate(levels, 1):
        values = [[{swept: step, family: level}.get(each, each.mean) for each in inputs] for step in steps.cells()]
        curve = table.fill(column, [f"={response(inputs, [*row])}" for row in values])
        series.append(Series(table.header.cell(0, column), steps, curve))
    right.chart(Chart("Predicted response", axis, _RESPONSE, series, "limit_mean", "Limit"), rows=17)


def _add_distribution(sheet: Sheet) -> None:
    sheet.heading("The distribution, as in Fig. 14, by Monte Carlo with 100,000 samples")
    for label, statistic in (("Mean", "mean"), ("SD", "sd")):
        formula = f'=IFERROR(MCS_STAT({_QUANTITY},0,"{statistic}"),"–")'
        sheet.value(label, f"response_{statistic}", formula, format="0.000")
    left, right = sheet.split(3)
    histogram = f'=IFERROR(MCS_HISTOGRAM({_QUANTITY},0,"bins",{_BINS}),"–")'
    table = left.function_table(histogram, _BINS, ["0.000", "0.0000"])
    series = [Series("Sampled", table.column(0), table.column(1), "marked", gaps=True)]
    density = Axis("Density (per unit of response)", minimum=0)
    right.chart(Chart("Distribution", _RESPONSE, density, series, x_mark="limit_mean", x_mark_name="Limit"), rows=21)


def _add_limits(sheet: Sheet) -> None:
    sheet.heading("Other limits, as in Table 7")
    headers = ["Mean limit", "Index (AFOSM)", "Probability (AFOSM)", "Probability (AUTO)"]
    table = sheet.table(headers, 3, ["General", INDEX, PROBABILITY, PROBABILITY])
    limits = table.inputs(0, [f"=limit_mean*{sixths}/6" for sixths in (6, 7, 8)], name="other_limits")
    for column, function in enumerate(("BETA_AFOSM", "PF_AFOSM", "PF_AUTO"), 1):
        table.array(column, f'=IFERROR({function}({PROBLEM},0,"limit.mean",{limits}),"–")')


def _add_cycles(sheet: Sheet, cycles: Input) -> Chart:
    sheet.heading("Probability against the mean number of cycles")
    sheet.value("Fewest cycles in the runs", "fewest_cycles", f"=N({cycles.least})")
    sheet.value("Most cycles in the runs", "most_cycles", f"=N({cycles.most})")
    solved = f'=IFERROR(REQUIRED_VALUE({PROBLEM},0,{cycles.name},target_pf),"–")'
    note = "Not to be relied on outside the runs."
    sheet.value("Mean cycles at the target", "cycles_at_target", solved, note=note, format="0")
    left, right = sheet.split(3)
    table = left.table(["Mean cycles", "AFOSM", "AUTO"], 11, ["0", PROBABILITY, PROBABILITY])
    means = table.steps(0, "fewest_cycles", "most_cycles")
    series = []
    for column, (method, style) in enumerate((("AFOSM", "line"), ("AUTO", "points")), 1):
        pf = table.array(column, f'=IFERROR(PF_{method}({PROBLEM},0,{cycles.name}&".mean",{means}),"–")')
        series.append(Series(method, means, pf, style))
    chart = Chart(
        "Probability of failure against cycles, over the range of the runs",
        Axis("Mean number of cycles (–)"),
        probability_axis(),
        series,
        "target_pf",
        x_mark=f"N({cycles.mean})",
        x_mark_name="Design",
    )
    right.chart(chart, rows=16)
    return chart
