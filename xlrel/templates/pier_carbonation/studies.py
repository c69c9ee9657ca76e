"""The paper's tables and figures of results, worked for the design sheet's inputs."""

from itertools import product

from xlrel.templates.kit import (
    INDEX,
    POSITIVE,
    PROBABILITY,
    TWELVE,
    Axis,
    Bars,
    Book,
    Chart,
    Ref,
    Series,
    Table,
    between,
    cov_names,
)
from xlrel.templates.pier_carbonation.design import PF_AXIS, PROBLEM, code_life

# beta_e, gamma_c and gamma_ab of the eight cases of the paper's Tables 5 and 6.
CASES = tuple(product((1, 1.6), (1, 1.3), (1.1, 1.15)))


def add_sheets(book: Book) -> None:
    covers, lives = _add_code_check(book)
    covs = _add_probabilities(book, covers)
    _add_equivalent_indices(book, covers, covs, lives)


def _add_code_check(book: Book) -> tuple[Ref, Table]:
    sheet = book.sheet(
        "Code check",
        "Life by the code check",
        "Eight combinations of the code's factors, for two covers. The rate, the allowance and the other factors are "
        "the design sheet's.",
        TWELVE,
    )
    source = "The design sheet's, and 10 mm more. Used on the next two sheets too."
    covers = sheet.input_row("Mean covers (mm)", "covers", ["=cover_mean", "=cover_mean+10"], source, rule=POSITIVE)
    sheet.heading("Table 5  Life (years)")
    headers = ["Case", "beta_e", "gamma_c", "gamma_ab", *(f'={cover}&" mm"' for cover in covers.cells())]
    table = sheet.table(headers, len(CASES), ["0", "0.00", "0.00", "0.00", "0.0", "0.0"])
    cases = table.fill(0, list(range(1, len(CASES) + 1)))
    factors = [table.inputs(column, values, between(1, 3)) for column, values in enumerate(zip(*CASES, strict=True), 1)]
    table.array(4, f"={code_life('covers', *factors)}", covers.width)
    sheet.heading("Fig. 7  The same lives against the design life")
    series = [(table.header.cell(0, column), table.column(column)) for column in (4, 5)]
    sheet.chart(
        Bars("Life by the code check", Axis("Case"), Axis("Life (years)"), cases, series, "design_life", "Design life"),
        rows=22,
    )
    return covers, table


def _add_probabilities(book: Book, covers: Ref) -> Ref:
    sheet = book.sheet(
        "Probability",
        "Probability of corrosion against age",
        "For each cover and three standards of control on site. The curves are by Monte Carlo, as in the paper, and "
        "read 0 where none of 100,000 samples fails. The lives are by AUTO.",
        TWELVE,
    )
    source = "Kim, Table 4. Used on the next sheet too."
    covs = sheet.input_row("COVs of the cover", "cover_covs", [0.05, 0.1, 0.2], source, rule=between(0.001, 1))
    sheet.input(
        "Ages up to",
        "last_age",
        "=MAX(design_life,ROUNDUP(MIN(1000,(MAX(covers)/alpha_k)^2)/20,0)*20)",
        "years",
        "Until the mean depth reaches the larger cover",
        rule=between(1, 1000),
    )
    for figure, cover in enumerate(covers.cells(), 8):
        sheet.heading(f'="Fig. {figure}  Mean cover "&{cover}&" mm"')
        left, right = sheet.split(4)
        table = left.table(["Age (years)", *cov_names(covs)], 20, ["0.0", *[PROBABILITY] * covs.width])
        ages = table.steps(0, "last_age/20", "last_age")
        settings = f'"cover.mean",{cover},"cover.cov",cover_covs'
        table.array(1, f"=PF_MCS({PROBLEM},{ages},{settings})", covs.width)
        left.result_row(
            "Life (years)", f'=IFERROR(SERVICE_LIFE({PROBLEM},target_pf,{settings}),"–")', covs.width, "0.0"
        )
        curves = [Series(table.header.cell(0, column), ages, table.column(column)) for column in (1, 2, 3)]
        axis = Axis("Age (years)", minimum=0)
        right.chart(
            Chart("Probability of corrosion", axis, PF_AXIS, curves, "target_pf", x_mark="design_life"), rows=22
        )
    sheet.note("A dash marks a life over 1,000 years, or one that could not be found.")
    return covs


def _add_equivalent_indices(book: Book, covers: Ref, covs: Ref, lives: Table) -> None:
    sheet = book.sheet(
        "Indices",
        "The reliability that the code check gives",
        "The index, by AUTO, at the age that the code check gives as the life in each case. Where it is above the "
        "target, the code is the more cautious method. The factors enter only the age, so the higher indices do not "
        "apply to a surface that really carbonates faster.",
        TWELVE,
    )
    for column, cover in enumerate(covers.cells(), 4):
        sheet.heading(f'="Table 6 and Fig. 10  Mean cover "&{cover}&" mm"')
        left, right = sheet.split(5)
        table = left.table(["Case", "Code's life (years)", *cov_names(covs)], len(CASES), ["0", "0.0", *[INDEX] * 3])
        cases = table.fill(0, [f"={case}" for case in lives.column(0).cells()])
        ages = table.fill(1, [f"={life}" for life in lives.column(column).cells()])
        settings = f'"cover.mean",{cover},"cover.cov",cover_covs'
        table.array(2, f'=IFERROR(BETA_AUTO({PROBLEM},{ages},{settings}),"–")', covs.width)
        curves = [Series(table.header.cell(0, at), cases, table.column(at), "marked", gaps=True) for at in (2, 3, 4)]
        axes = Axis("Case (–)", minimum=1, maximum=len(CASES)), Axis("Reliability index (–)")
        right.chart(Chart("Index at the code's life", *axes, curves, "-NORM.S.INV(target_pf)"))
    sheet.note(
        "An index above about 5 rests on the far tails of the distributions, which no survey confirms: read it as "
        "“very high”. A dash marks a probability too small to estimate."
    )
