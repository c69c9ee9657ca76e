"""The deck's variables, and the calculation sheet that makes a limit state of them."""

from typing import NamedTuple

from xlrel.templates.kit import LABELS, Book, Sheet, Text, Variable, styles


def _variable(
    label: str, name: str, distribution: str, mean: float, cov: float | None, unit: str, source: str
) -> Variable:
    return Variable(label, name, distribution, mean, cov, unit=unit, source=source, strict_units=True)


VARIABLES = (
    _variable("Span, simply supported", "span", "constant", 8, None, "m", "ASSUMED"),
    _variable("Thickness of the slab", "h", "constant", 501, None, "mm", "Cha 2005, 5.1"),
    _variable("Diameter of the bars", "bar", "constant", 22, None, "mm", "ASSUMED"),
    _variable("Spacing of the bars", "spacing", "constant", 184.3, None, "mm", "SOLVED for the paper's 3.4348"),
    _variable("Cover to the bars", "cover", "normal", 50, 0.1, "mm", "Cha 2005, 5.1; COV ASSUMED"),
    _variable("Strength of the concrete", "fc", "constant", 24, None, "MPa", "Cha 2005, 5.1"),
    _variable("Yield strength of the bars", "fy", "lognormal", 350, 0.1, "MPa", "Cha 2005, 5.1; scatter ASSUMED"),
    _variable("Surfacing and parapets", "surfacing", "constant", 1.23, None, "kN/m2", "ASSUMED"),
    _variable("Dead load over its nominal", "dead", "normal", 1.05, 0.1, "", "Table 4"),
    _variable("The year's heaviest truck", "truck", "normal", 24.3, 0.1, "t", "Table 4: DB-13.5"),
    _variable("Surface chloride content", "Cs", "lognormal", 3.5, 0.5, "kg/m3", "Table 4: printed 0.35 N/m²"),
    _variable("Critical chloride content", "Ccr", "uniform", 0.9, 0.19, "kg/m3", "Table 4: printed 0.09 N/m²"),
    _variable("Diffusion coefficient", "D", "lognormal", 2, 0.75, "1e-12 m2/s", "ASSUMED"),
    _variable("Corrosion current density", "icorr", "constant", 1, None, "uA/cm2", "ASSUMED: measure it on site"),
    _variable("Model error", "error", "uniform", 1, 0.2, "", "Table 4; ASSUMED to act on icorr"),
)


class _Row(NamedTuple):
    """`ends` names the range from the first row down to this one, for the formulas that want this row's value."""

    name: str
    formula: str
    meaning: str
    ends: str = ""


_SPARE = _Row("", "", "")
_LIMIT_STATE = (
    _SPARE,
    _Row("Tcorr", "INITIATION_TIME(cover, Cs, Ccr, D*1E-12)", "Age when corrosion starts, years (eq. 2)", "initiation"),
    _Row("rate", "icorr*error", "Corrosion current density, µA/cm²"),
    _Row("Tcrack", "Tcorr + CRACKING_TIME(cover, bar, rate)", "Age when the cover cracks, years", "cracking"),
    _Row("grade", "IF(t>Tcrack, 4, IF(t>=Tcorr+1, 3, IF(t>=Tcorr, 2, 1)))", "1 to 4 for A, B-C, D and E (Table 6)"),
    _Row("left", "MAX(bar - BAR_LOSS(MAX(t-Tcorr, 0), rate), 0)", "Diameter that is left, mm"),
    _Row("area", "PI()*left^2/4*1000/spacing", "Area of steel, mm² per m"),
    _Row("depth", "h - cover - bar/2", "Effective depth, mm"),
    _SPARE,
    _SPARE,
    _Row("Mu", "SLAB_CAPACITY(area, fy, fc, depth)", "Bending capacity, kN m per m"),
    _Row("Mdead", "dead*(24.5*h/1000 + surfacing)*span^2/8", "Moment from dead load, at 24.5 kN/m³"),
    _Row("Mlive", "TRUCK_MOMENT(span, truck)", "Moment from one truck, with impact"),
    _SPARE,
    _Row("g", "Mu - Mdead - Mlive", "The deck fails when g ≤ 0 (eq. 4)", "limit_state"),
)
_GRADES = (
    _Row("is_A", "grade=1", "Not yet corroding", "in_grade_A"),
    _Row("is_BC", "grade=2", "In its first year of corrosion", "in_grade_BC"),
    _Row("is_D", "grade=3", "Corroding, not yet cracked", "in_grade_D"),
    _Row("is_E", "grade=4", "Cracked", "in_grade_E"),
)


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Limit state",
        "The limit state, row by row",
        "Every sheet but Exposure and Paper check follows these rows. Each may use the design sheet's "
        "variables, the age t and the rows above it. Change a formula, or fill a blank row; keep the names Tcorr, "
        "Tcrack and grade, and keep g in its place.",
        (10, 50, 38, 14),
    )
    sheet.space()
    headers = ["Name", "Formula", "Meaning", '="Median at "&assessed_age&" years"']
    table = sheet.table(headers, len(_LIMIT_STATE) + len(_GRADES), [LABELS, LABELS, LABELS, "0.00"], 2)
    for at, row in enumerate((*_LIMIT_STATE, *_GRADES)):
        name, formula, meaning, median = table.body.rows(at).cells()
        is_input = at < len(_LIMIT_STATE)
        for cell, text in ((name, row.name), (formula, row.formula)):
            sheet.canvas.put(cell, Text(text), styles.INPUT_LEFT if is_input else styles.LABEL, "@")
        sheet.canvas.put(meaning, row.meaning, styles.INPUT_REMARK if is_input else styles.REMARK)
        so_far = table.body.rows(0, at + 1).columns(0, 2)
        if row.ends:
            sheet.canvas.name(row.ends, so_far)
        if is_input:
            found = f'MCS_STAT({so_far},variables,assessed_age,0.5,"samples",10000)'
            sheet.canvas.write(median, f'=IF({name}="","",IFERROR({found},"–"))')
    sheet.note("The medians are of 10,000 samples, row by row, so they need not add up. A dash marks a row with none.")
    sheet.heading("What the rows assume")
    for text in (
        "The paper gives eqs. (2) and (4) only. Loss of steel is by Faraday's law at a steady current, evenly round "
        "and along each bar, with no pitting. The cover cracks at the loss of radius found by Alonso et al. (1998). "
        "Cracking sets the grade, but neither speeds corrosion nor weakens the bond.",
        "The slab is simply supported and fails in bending with its steel yielding: shear is not checked. The truck is "
        "the Korean DB truck. De-icing salt reaches the tension bars through the cover of the design sheet.",
        "For a current that decays, add TRUE as the last argument of BAR_LOSS and CRACKING_TIME. For one that follows "
        "the mix, write the row rate as CORROSION_RATE(0.45, cover)*error, with your own w/c.",
    ):
        sheet.text(text)


def add_fixed_copy(sheet: Sheet, prefix: str) -> None:
    """The rows down to g, under the same range names with a prefix."""
    rows = [row for row in _LIMIT_STATE if row.name]
    where = sheet.take(len(rows))
    for at, row in enumerate(rows):
        line = where.rows(at)
        sheet.canvas.put(line.columns(0), row.meaning, styles.LABEL)
        sheet.canvas.put(line.columns(1), row.name, styles.VALUE)
        sheet.canvas.put(line.columns(2, line.width - 2), Text(row.formula), styles.LABEL)
        if row.ends:
            sheet.canvas.name(f"{prefix}{row.ends}", where.rows(0, at + 1).columns(1, 2))
