"""The design sheet, and the curves against age that it shows."""

from collections.abc import Mapping, Sequence

from xlrel.templates.kit import (
    INDEX,
    PERCENT,
    PROBABILITY,
    TARGET_PF,
    TWELVE,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    Sheet,
    Variables,
    between,
    index_formula,
    probability_axis,
    service_life_formula,
    styles,
)
from xlrel.templates.tunnel_chloride.walls import COLUMNS, WALLS, Wall

AGE_AXIS = Axis("Age (years)", minimum=0)
PF_AXIS = probability_axis("Probability of corrosion (–)")
# Few, as the inner wall is slow to solve, and closer at first, where the curves are steep.
_SHARES_OF_LIFE = (0.1, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3)

Tables = Mapping[Wall, Variables]
Curves = Mapping[Wall, Series]


def add_sheet(book: Book) -> tuple[Tables, Curves]:
    """Returns each wall's variables, and its probability against age."""
    sheet = book.design_sheet(
        "Chloride attack on an immersed tunnel",
        "The probability that chloride starts corrosion of the bars within the design life, in concrete that grows "
        "tighter with age. Method, example and table numbers are those of the study cited on the sheet Paper check.",
        (10.8,) * 12,
    )
    sheet.heading("Inputs")
    sheet.input("Design life", "design_life", 100, "years", "The paper, 2.3", rule=between(1, 300))
    sheet.input(
        "Target probability of corrosion", "target_pf", 0.1, "", "The paper, 2.2", rule=TARGET_PF, format=PERCENT
    )
    tables = {}
    for wall in WALLS:
        sheet.heading(f"{wall.title}: {wall.exposure}")
        tables[wall] = sheet.variables(f"{wall.name}_variables", wall.variables, COLUMNS)
        for name in tables[wall].names:
            sheet.canvas.name(f"{wall.name}_{name}", tables[wall].cell(name))

    sheet.heading("Limit state")
    sheet.text(
        "g = Ccr − C(cover, t), by Fick's second law in uncracked concrete with no initial chloride. Corrosion starts "
        "when g ≤ 0. D falls as (28 days / t)^m for 30 years, and its mean up to the age t is used (eq. 6). The "
        "surface content is a · ln(b t + 1) on the inner wall (eqs. 4, 5), and Cs on the outer wall."
    )
    for wall, pane in zip(WALLS, sheet.split(6), strict=True):
        _add_results(pane, wall)
    sheet.space()
    worst = "IF(COUNT(result_inner_pf,result_outer_pf)=2,MAX(result_inner_pf,result_outer_pf),NA())"
    sheet.verdict("Verdict", worst, "<=", "target_pf", "OK if neither wall's probability exceeds the target.")
    sheet.note("The least mean cover just meets the target, with the table's SD and the other inputs as they are.")
    curves = _add_age_sheet(book)
    title = "Probability of corrosion against age"
    sheet.chart(Chart(title, AGE_AXIS, PF_AXIS, list(curves.values()), "target_pf", x_mark="design_life"), rows=16)
    for wall, pane in zip(WALLS, sheet.split(6), strict=True):
        pane.reliability_check(f"{wall.problem()},design_life", f"Reliability check: {wall.name} wall", lines=24)
    return tables, curves


def _add_results(sheet: Sheet, wall: Wall) -> None:
    case, name = f"{wall.problem()},design_life", wall.name
    sheet.heading(f"{wall.title} at the design life")
    pf = sheet.result(f"Probability of corrosion, {name}", f"{name}_pf", f"=PF_AUTO({case})", format=PROBABILITY)
    sheet.result(f"Reliability index, {name}", f"{name}_beta", index_formula(case, pf), format=INDEX)
    life = service_life_formula(wall.problem(), "target_pf")
    sheet.result(f"Service life, {name}", f"{name}_life", life, "years", format="0")
    cover = f'=IFERROR(REQUIRED_VALUE({case},"cover",target_pf),IF({pf}>=0,"none found"))'
    sheet.result(f"Least mean cover, {name}", f"{name}_cover", cover, "mm", format="0.0")


def _add_age_sheet(book: Book) -> Curves:
    sheet = book.sheet(
        "Age",
        "Probability and index against age",
        "The design sheet's model beside the usual one without time dependence, in which D keeps its 28-day value and "
        "the inner wall's surface content is, from the start, what it builds up to by the design life. By AUTO.",
        TWELVE,
    )
    cases = [(wall, wall.problem(), wall.title, "line") for wall in WALLS]
    cases += [(wall, wall.constant_problem("design_life"), f"{wall.title}, constant", "dashed") for wall in WALLS]
    names = [name for _, _, name, _ in cases]
    pf_curves, index_curves = [], []

    sheet.heading("Fig. 11  Probability of corrosion")
    left, right = sheet.split(5)
    table = left.table(["Age (years)", *names], len(_SHARES_OF_LIFE), ["0.0", *[PROBABILITY] * 4])
    ages = table.fill(0, [f"={share}*design_life" for share in _SHARES_OF_LIFE])
    for column, (wall, problem, name, style) in enumerate(cases, 1):
        pf = table.array(column, f'=IFERROR(PF_AUTO({problem},{ages}),"–")')
        pf_curves.append(Series(name, ages, pf, style, wall.colour))
    constant_lives = [service_life_formula(wall.constant_problem("design_life"), "target_pf") for wall in WALLS]
    add_lives(left, [*(f"=result_{wall.name}_life" for wall in WALLS), *constant_lives])
    right.chart(Chart("Probability of corrosion", AGE_AXIS, PF_AXIS, pf_curves, "target_pf"), rows=19)

    sheet.heading("Fig. 12  Reliability index")
    left, right = sheet.split(5)
    table = left.table(["Age (years)", *names], ages.height, ["0.0", *[INDEX] * 4])
    table.fill(0, [f"={age}" for age in ages.cells()])
    for column, curve in enumerate(pf_curves, 1):
        indices = table.fill(column, [_index(pf) for pf in curve.y.cells()])
        index_curves.append(Series(curve.name, ages, indices, curve.style, curve.colour, gaps=True))
    axis = Axis("Reliability index (–)")
    right.chart(Chart("Reliability index", AGE_AXIS, axis, index_curves, "-NORM.S.INV(target_pf)"), rows=19)
    sheet.note("The index is −Φ⁻¹ of the probability. A dash marks a probability too near 0 or 1 to have one.")
    return dict(zip(WALLS, pf_curves, strict=False))


def add_lives(sheet: Sheet, formulas: Sequence[str]) -> None:
    """Close a table of probabilities with the service life of each column."""
    label, *cells = sheet.take().cells()
    sheet.canvas.put(label, "Life (years)", styles.HEADER)
    for cell, formula in zip(cells, formulas, strict=True):
        sheet.canvas.put(cell, formula, styles.RESULT, "0")


def _index(pf: Ref) -> str:
    return f'=IFERROR(-NORM.S.INV({pf}),"–")'
