"""One page for any limit state: a formula and a table in, the index and the design point out."""

from xlrel.templates.kit import (
    INDEX,
    LABELS,
    SCIENTIFIC,
    Axis,
    Bars,
    Book,
    Check,
    Sheet,
    Variable,
    at_least,
    between,
    index_formula,
    styles,
)

_PROBLEM = "limit_state,variables,age"
_ROWS = 12
_COLUMNS = ("Name", "Distribution", "Mean", "COV", "SD", "Lower", "Upper", "Unit")
_LIMIT_STATE = "theta*As*fy*(d - As*fy/(1.7*fc*b))/1E6 - MG - MQ"
_VARIABLES = (
    Variable("Model factor", "theta", "lognormal", 1, 0.05, source="Example"),
    Variable("Area of the bars", "As", "normal", 1960, 0.02, unit="mm2", source="Example"),
    Variable("Yield strength", "fy", "lognormal", 560, sd=30, unit="MPa", source="Example"),
    Variable("Effective depth", "d", "normal", 540, sd=10, unit="mm", source="Example"),
    Variable("Concrete strength", "fc", "lognormal", 38, 0.15, unit="MPa", source="Example"),
    Variable("Width of the beam", "b", "constant", 300, unit="mm", source="Example"),
    Variable("Permanent moment", "MG", "normal", 160, 0.1, unit="kN m", source="Example"),
    Variable("Largest imposed moment", "MQ", "gumbel", 110, 0.25, unit="kN m", source="Example"),
)


def build() -> Book:
    book = Book("Quick check")
    sheet = book.design_sheet(
        "Quick reliability check",
        "Type a limit state and list its variables, to get the reliability index, the probability of failure and the "
        "variables that matter. The example is a reinforced concrete beam in bending.",
        widths=(24, 11.5, 11.5, 10, 10.5, 10, 8.5, 8.5, 9, 15.5),
    )
    _add_inputs(sheet)
    _add_results(sheet)
    _add_design_point(sheet)
    sheet.reliability_check(_PROBLEM)
    _add_checks(book)
    return book


def _add_inputs(sheet: Sheet) -> None:
    sheet.heading("Inputs")
    sheet.text_input("Limit state g (fails if g ≤ 0)", "limit_state", _LIMIT_STATE, lines=2)
    sheet.input(
        "Target index", "target_beta", 3.8, "", "Example: set it for your limit state and period", rule=between(0, 8)
    )
    sheet.input("Age t", "age", 50, "years", "Used only if the limit state has t", rule=at_least(0))
    sheet.space()
    sheet.variables("variables", _VARIABLES, _COLUMNS, spare=_ROWS - len(_VARIABLES))
    sheet.note(
        "Write g as a spreadsheet formula in these names, or name a model such as chloride. Give each variable a COV "
        "or an SD. The variables are independent. In a formula, numbers count as typed: units are not converted."
    )


def _add_results(sheet: Sheet) -> None:
    sheet.heading("Results")
    sheet.result(
        "Reliability index (AFOSM)",
        "beta_afosm",
        f"=BETA_AFOSM({_PROBLEM})",
        note="First order: the distance to the design point below.",
        format=INDEX,
    )
    sheet.result(
        "Reliability index (AUTO)",
        "beta",
        index_formula(_PROBLEM, "result_pf"),
        note="The accurate value, which allows for curvature and for several ways to fail.",
        format=INDEX,
    )
    pf = sheet.result("Probability of failure", "pf", f"=PF_AUTO({_PROBLEM})", note="By AUTO.", format=SCIENTIFIC)
    target = sheet.value(
        "Target probability",
        "target_pf",
        '=IF(ISNUMBER(target_beta),NORM.S.DIST(-target_beta,TRUE),"not set")',
        note="From the target index.",
        format=SCIENTIFIC,
    )
    sheet.verdict("Verdict", pf, "<=", target, "OK if the probability does not exceed the target.")


def _add_design_point(sheet: Sheet) -> None:
    sheet.heading("Design point: the likeliest way to fail")
    left, right = sheet.split(6, gap=1)
    formats = [LABELS, "0.000E+00", "0.000", "0.000", "0.0%", "0.000"]
    table = left.function_table(f'=DESIGN_POINT({_PROBLEM},"rows",{_ROWS + 1})', _ROWS, formats)
    right.canvas.put(
        right.take(_ROWS + 1),
        "Design value is in the variable's own unit.\n\nu is the same in standard normal space.\n\nAlpha is negative "
        "for a resistance and positive for a load.\n\nImportance is Alpha squared: better data on the largest helps "
        "most.\n\nFactor is the design value over the mean.",
        styles.NOTE,
    )
    share = Axis("Importance (%)", "0%", minimum=0)
    series = [("Importance", table.column(4))]
    sheet.chart(Bars("Importance of each variable", Axis("Variable"), share, table.column(0), series), rows=12)


def _add_checks(book: Book) -> None:
    sheet = book.sheet(
        "Checks",
        "Checks",
        "Problems with an exact answer, worked by the spreadsheet's own functions, beside xlrel's answer. They do not "
        "follow the design sheet. AUTO samples, so it is allowed three times its standard error of 1 %.",
        widths=(40, 10, 11, 10, 10, 10, 28),
    )
    normal, lognormal = '"R-S","R=N(10,1); S=N(5,1)"', '"R-S","R=LN(300,30); S=LN(150,30)"'
    log_r, log_s = "LN(1+0.1^2)", "LN(1+0.2^2)"
    lognormal_index = f"(LN(300/150)-({log_r}-{log_s})/2)/SQRT({log_r}+{log_s})"
    gumbel_pf = "1-EXP(-EXP(-(200-100)*PI()/(20*SQRT(6))-0.5772156649))"
    two_modes = '"MIN(3-x,3.2-y)","x=N(0,1); y=N(0,1)"'

    def index(quantity: str, exact: str, computed: str, comment: str) -> Check:
        return Check(quantity, f"={exact}", f"={computed}", 0.001, format="0.0000", comment=comment)

    def probability(quantity: str, exact: str, problem: str, comment: str) -> Check:
        return Check(quantity, f"={exact}", f"=PF_AUTO({problem})", 0.03, True, SCIENTIFIC, comment)

    sheet.space()
    sheet.checks(
        [
            index("R − S, both normal: index", "5/SQRT(2)", f"BETA_AFOSM({normal})", "R = N(10, 1), S = N(5, 1)"),
            index("The same: design value of R", "7.5", f"INDEX(DESIGN_POINT({normal}),2,2)", "Halfway between them"),
            probability("The same: probability", "NORM.S.DIST(-5/SQRT(2),TRUE)", normal, ""),
            index(
                "R − S, both lognormal: index", lognormal_index, f"BETA_AFOSM({lognormal})", "LN(300, 30), LN(150, 30)"
            ),
            probability("200 − S, Gumbel: probability", gumbel_pf, '"200-S","S=gumbel(100,20)"', "Mean 100, SD 20"),
            index("Two ways to fail: index of the nearer", "3", f"BETA_AFOSM({two_modes})", "MIN(3 − x, 3.2 − y)"),
            probability(
                "The same: probability of either",
                "1-NORM.S.DIST(3,TRUE)*NORM.S.DIST(3.2,TRUE)",
                two_modes,
                "AFOSM alone would miss a third",
            ),
        ],
        reference="Exact",
    )
