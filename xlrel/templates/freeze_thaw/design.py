"""The design sheet."""

from xlrel.templates.kit import (
    INDEX,
    PERCENT,
    PROBABILITY,
    TARGET_PF,
    Book,
    Chart,
    Ref,
    Sheet,
    Variable,
    Variables,
    index_formula,
    one_of,
    styles,
)

PROBLEM = "limit_state,variables"
INPUTS = 5
# The inputs' rows follow the header, the limit and the scatter.
_FIRST_INPUT = 3
_SOURCE = "Cho 2008, Table 6"
_VARIABLES = (
    Variable("Limit of the response", "limit", "normal", 60, 0.0989, unit="%", source="Eq. (12); COV INFERRED"),
    Variable("Scatter about the surface", "scatter", "normal", 0, sd="=residual_sd", unit="%", source="From the runs"),
    Variable("Water/cement ratio", "wc", "normal", 0.55, sd=0.0159, source=_SOURCE),
    Variable("Entrained air", "air", "normal", 1.2, sd=0.0346, unit="%", source=_SOURCE),
    Variable("Cycles of freezing and thawing", "N", "normal", 227.714, sd=49.345, source=_SOURCE),
)


def input_cell(variables: Variables, number: int, column: str) -> Ref:
    """A cell of the surface's input `number`, from 0, whatever the user has named it."""
    return variables.range.cell(_FIRST_INPUT + number, variables.columns.index(column))


def add_inputs(book: Book) -> tuple[Sheet, Variables]:
    sheet = book.design_sheet(
        "Freezing and thawing, from test runs",
        "Fits a response surface to the test runs on the sheet Runs, and gives the probability that the response "
        "passes its limit. Method and example after Cho, Kim and Cho (2008). The surface holds only within the runs.",
        (10.8,) * 12,
    )
    sheet.heading("Inputs")
    sheet.text_input("The response, and its unit", "response_name", "Relative dynamic modulus (%)")
    source = "Below for a modulus or a strength; above for a strain or a loss of mass."
    sheet.input("It fails when … the limit", "fails_when", "below", "", source, rule=one_of("below", "above"))
    source = "ASSUMED: the paper sets none"
    sheet.input("Target probability of failure", "target_pf", 0.1, "", source, rule=TARGET_PF, format=PERCENT)
    sheet.space()
    columns = ("Name", "Distribution", "Mean", "COV", "SD", "Unit")
    variables = sheet.variables("variables", _VARIABLES, columns, spare=INPUTS - 3)
    for name in variables.names:
        sheet.canvas.name(f"{name}_mean", variables.cell(name))
    for name in ("limit", "scatter"):
        sheet.canvas.paint(variables.cell(name, "Name"), styles.VALUE)
    sheet.note(
        "Give a COV or an SD, not both. The rows from the third on head the columns of the sheet Runs, in the same "
        "units. Rename them, clear them or add two more, but keep the number of cycles in its row."
    )

    sheet.heading("Limit state")
    sheet.note("Failure is g ≤ 0. The fitted surface stands in brackets, and g is:")
    below, above = '"("&surface&") + scatter - limit"', '"limit - ("&surface&") - scatter"'
    g = f'=IF(fails_when="below",{below},IF(fails_when="above",{above},NA()))'
    sheet.canvas.name("limit_state", sheet.text(g, lines=3))
    return sheet, variables


def add_results(sheet: Sheet, chart: Chart) -> None:
    sheet.heading("Results")
    sheet.value("Response at the mean inputs", "mean_response", "=response_at_means", format="0.000")
    sheet.value(
        "Terms that the runs determine",
        "",
        '=fit_rank&" of "&fit_terms',
        note='=IF(confounded_inputs<>"","The runs cannot tell the effect of"&confounded_inputs&" from the others.",'
        'IF(fit_rank<fit_terms,"Other surfaces fit these runs as well as this one: see the sheet Surface.",'
        'IF(run_count<=fit_rank,"No run is left over to show the scatter about the surface.","")))',
    )
    within = sheet.value(
        "Mean inputs within the runs",
        "means_within",
        '=IF(means_outside="","yes","no")',
        note='=IF(means_outside<>"","Outside:"&means_outside&". Test there first.",IF(design_point_outside<>"",'
        '"But the likeliest failure lies beyond them, in"&design_point_outside&": test there too.",""))',
    )
    sheet.canvas.colour_words(within, {"no": styles.BAD})
    afosm = f'=IFERROR(PF_AFOSM({PROBLEM}),"–")'
    sheet.result(
        "Probability of failure (AFOSM)", "pf_afosm", afosm, note="First order, as in the paper.", format=PROBABILITY
    )
    note = "The accurate value for this surface, on which the rows below rest."
    pf = sheet.result("Probability of failure (AUTO)", "pf", f"=PF_AUTO({PROBLEM})", note=note, format=PROBABILITY)
    sheet.result("Reliability index", "beta", index_formula(PROBLEM, pf), format=INDEX)
    sheet.result(
        "Mean cycles at the target",
        "cycles",
        "=IF(ISNUMBER(cycles_at_target),IF(AND(cycles_at_target>=fewest_cycles,cycles_at_target<=most_cycles),"
        'cycles_at_target,"not tested"),"none found")',
        "cycles",
        '=IF(result_cycles="not tested","The surface gives "&ROUND(cycles_at_target,0)&", but the runs cover only "'
        '&fewest_cycles&" to "&most_cycles&".","Where the probability just meets the target.")',
        format="0",
    )
    note = "OK if within the target. No result where the runs cannot support one."
    sheet.verdict("Verdict", f'IF(means_outside&confounded_inputs="",{pf},NA())', "<=", "target_pf", note)
    sheet.chart(chart, rows=16)
    sheet.reliability_check(PROBLEM, lines=20)
