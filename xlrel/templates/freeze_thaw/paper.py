"""The paper's published figures beside ours, from its own inputs."""

from collections.abc import Mapping

from xlrel.templates.freeze_thaw import crack_width
from xlrel.templates.freeze_thaw.published import Fit
from xlrel.templates.freeze_thaw.series import MODULUS, NAMES, PLASTIC, RESIDUAL, Runs
from xlrel.templates.kit import Book, Check, Sheet, Variable

_COV = 0.0289
_NOT_FROM_TABLE = "Does not follow from its table."


def add_sheet(book: Book, fits: Mapping[Runs, Fit]) -> None:
    sheet = book.sheet(
        "Paper check",
        "Paper check",
        "Cho, T.-J., Kim, L.-H. and Cho, H.-N. (2008). Development of deterioration prediction model and reliability "
        "model for the cyclic freeze-thaw of concrete structures (in Korean). This sheet uses only the paper's inputs, "
        "and follows no yellow cell. The figures compared are those of the paper's text and tables.",
        widths=(38, 10, 11, 10, 10, 10, 36),
    )
    _add_inputs(sheet, fits)
    sheet.page_break()
    sheet.heading("Tables 1 to 3  Crack width")
    sheet.checks(_crack_checks())
    sheet.heading("Tables 4 to 6  The surfaces")
    sheet.checks(_surface_checks(fits))
    sheet.heading("Eqs. (9) and (11), and Table 7  Strains, by AFOSM")
    sheet.checks(_strain_checks())
    sheet.heading("Eq. (12), Fig. 14 and Table 7  Dynamic modulus")
    sheet.checks(_modulus_checks())
    sheet.heading("Misprints")
    sheet.text(
        "Eq. (9) should end in −8.88 × 10⁻³, as in Table 7, and eq. (11) should have x₁² for x₁³. The modulus fails by "
        "falling below its limit, so the sign of eq. (12) is reversed. Table 7's second row is of residual strain."
    )
    sheet.text(
        "The 8,000 mm² given as As is the concrete area A. The steel stress of 14.518 MPa fits neither area of steel. "
        "Eqs. (6) and (7), as printed, do not give Table 2's widths, and are not used."
    )


def _add_inputs(sheet: Sheet, fits: Mapping[Runs, Fit]) -> None:
    sheet.heading("Table 1  The beam")
    sheet.variables("paper_beam", crack_width.VARIABLES, fixed=True)
    labels = ("Water/cement ratio", "Entrained air (%)", "Cycles")
    for runs, fit in fits.items():
        sheet.heading(f"Table {runs.table}  {runs.title}: the means and SDs of its runs")
        rows = [
            Variable(label, name, "normal", f"={mean}", sd=f"={sd}", format="0.0000", source=f"Sheet {runs.title}")
            for label, name, mean, sd in zip(labels, NAMES, fit.means.cells(), fit.sds.cells(), strict=False)
        ]
        limit = Variable("Limit, set in each row below", "limit", "normal", 1, sd=0)
        sheet.variables(f"paper_{runs.name}", [*rows, limit], ("Name", "Distribution", "Mean", "SD"), fixed=True)
    sheet.heading("Fig. 14  Its inputs, which the paper does not state")
    rows = [
        Variable(label, name, "normal", mean, _COV, source="INFERRED" if name == "N" else "Table 6")
        for label, name, mean in zip(labels, NAMES, (0.55, 1.2, 300), strict=True)
    ]
    sheet.variables("paper_300_cycles", rows, ("Name", "Distribution", "Mean", "COV"), fixed=True)


def _crack_checks() -> list[Check]:
    cases = ((87.972, 0.139, -6.489, -6.043), (175.944, 0.0697, -4.637, -4.137))
    checks = [
        Check(
            "Allowed width by eq. (2) (mm)",
            0.037,
            "=0.035*20",
            0.0005,
            format="0.000",
            comment="0.037 is used, as in the paper.",
        )
    ]
    for area, width, afosm, rsm in cases:
        case = f'paper_beam,0,"As.mean",{area}'
        median = f'=MCS_STAT(beam_width,paper_beam,0,0.5,"As.mean",{area})'
        why = "Its own widths and COVs give no such index."
        checks += [
            Check(f"{area} mm²: median width (mm)", width, median, 0.02, True, "0.0000", "With b and A as inferred."),
            Check(f"{area} mm²: index by AFOSM", afosm, f"=BETA_AFOSM(beam_state,{case})", 0.05, comment=why),
            Check(
                f"{area} mm²: index by RSM",
                rsm,
                f"=BETA_RSM(beam_state,{case})",
                0.05,
                comment="Re-centred once, it matches AFOSM.",
            ),
        ]
    return checks


def _surface_checks(fits: Mapping[Runs, Fit]) -> list[Check]:
    checks = []
    for runs, fit in fits.items():
        spread = f"={fit.largest_gap}/{fit.sds.cell(0, 3)}"
        checks += [
            Check(
                f"Table {runs.table}: terms that the runs determine",
                7,
                f"={fit.rank}",
                0,
                format="0",
                comment="The printed surface is one of many.",
            ),
            Check(
                f"Eq. ({runs.equation}) from a fresh fit, at the runs",
                0,
                spread,
                0.02,
                format="0.000",
                comment="The largest gap, in SDs of the response.",
            ),
        ]
    return checks


def _case(runs: Runs, limit: float, settings: str = "") -> str:
    g = f"{runs.surface}-limit" if runs is MODULUS else f"limit-({runs.surface})"
    return f'"{g}",paper_{runs.name},0,"limit.mean",{limit}{settings}'


def _strain_checks() -> list[Check]:
    def index(runs: Runs, limit: float, published: float, label: str = "", settings: str = "", why: str = "") -> Check:
        formula = f"=BETA_AFOSM({_case(runs, limit, settings)})"
        return Check(f"{runs.title} {limit}{label}: index", published, formula, 0.01, comment=why or _NOT_FROM_TABLE)

    def probability(runs: Runs, limit: float, published: float) -> Check:
        formula = f"=100*PF_AFOSM({_case(runs, limit)})"
        return Check(
            f"{runs.title} {limit}: probability (%)", published, formula, 0.05, True, "0.0000", _NOT_FROM_TABLE
        )

    scattered = ',"limit.cov",0.4329'
    return [
        index(RESIDUAL, 200, 0.8262),
        index(RESIDUAL, 600, 2.8499),
        probability(RESIDUAL, 300, 0.802),
        index(RESIDUAL, 200, 0.8262, ", COV 0.43", scattered, "A trial: the limit has the response's COV."),
        index(RESIDUAL, 600, 2.8499, ", COV 0.43", scattered, "The same trial fails here, so it is not adopted."),
        index(PLASTIC, 0.4, 0.08174),
        index(PLASTIC, 0.8, 0.4272),
        probability(PLASTIC, 1, 26.5),
    ]


def _modulus_checks() -> list[Check]:
    def below(limit: int, function: str) -> str:
        return f'{function}("{MODULUS.surface}-{limit}",paper_300_cycles)'

    inferred = "With the inferred inputs."
    mean = f'=MCS_STAT("{MODULUS.surface}",paper_300_cycles,0,"mean","samples",200000)'
    fixed, scattered = (f"=100*PF_AFOSM({_case(MODULUS, 60, settings)})" for settings in ("", ',"limit.cov",0.0989'))
    return [
        Check("Below 60: probability (%)", 0.4295, fixed, 0.1, True, "0.000", "With a fixed limit."),
        Check(
            "Below 60, COV 0.0989: probability (%)",
            0.4295,
            scattered,
            0.1,
            True,
            "0.000",
            "Inferred: the limit has the response's COV.",
        ),
        Check("Fig. 14: mean (%)", 74.558, mean, 0.05, format="0.000", comment=inferred),
        Check("Fig. 14: below 70 (%)", 3.1, f"=100*{below(70, 'PF_AUTO')}", 0.5, comment=inferred),
        Check("Fig. 14: below 80 (%)", 99.1, f"=100*{below(80, 'PF_AUTO')}", 0.5, comment=inferred),
        Check(
            "Table 7: index for 70",
            2.737,
            f"={below(70, 'BETA_AUTO')}",
            0.05,
            comment="The paper's own probability, 0.031, is an index of 1.87.",
        ),
        Check("Table 7: index for 80", -2.35, f"={below(80, 'BETA_AUTO')}", 0.05, comment=inferred),
    ]
