"""The paper's trial of the method on the crack width of a beam: Tables 1 to 3."""

from xlrel.templates.kit import (
    INDEX,
    POSITIVE,
    PROBABILITY,
    SCIENTIFIC,
    TWELVE,
    Book,
    Ref,
    Sheet,
    Text,
    Variable,
    styles,
)

_RANDOM = ("M", "As", "d", "fck", "dc")
VARIABLES = tuple(
    Variable(label, name, "normal" if cov else "constant", mean, cov, unit=unit, source=source, strict_units=True)
    for label, name, mean, cov, unit, source in (
        ("Service moment", "M", 7.3e6, 0.12, "N mm", "Table 1"),
        ("Area of steel", "As", 87.972, 0.015, "mm2", "Table 1"),
        ("Effective depth", "d", 400, 0.015, "mm", "Table 1"),
        ("Strength of the concrete", "fck", 24, 0.119, "MPa", "Table 1"),
        ("Cover to the bar's centre", "dc", 20, 0.015, "mm", "Table 1"),
        ("Allowed crack width", "allowed", 0.037, 0.1, "mm", "Section 3.2"),
        ("Depth of the beam", "h", 420, None, "mm", "Section 3.2"),
        ("Width of the beam", "b", 116.7, None, "mm", "INFERRED from the steel ratio"),
        ("Concrete in tension per bar", "Ae", 8000, None, "mm2", "INFERRED: printed as As"),
    )
)
# Each step is written once, for both the calculation sheet and the cells of Table 2.
_STEPS = {
    "pn": ("{As}/({b}*{d})*200000/(4700*SQRT({fck}))", "Steel ratio times modular ratio"),
    "k": ("SQRT({pn}^2+2*{pn})-{pn}", "Depth of the neutral axis, over d"),
    "fs": ("{M}/({As}*{d}*(1-{k}/3))", "Stress in the steel, MPa"),
    "w": ("1.08E-5*({h}-{k}*{d})/({d}-{k}*{d})*{fs}*({dc}*{Ae})^(1/3)", "Crack width, mm (eq. 3)"),
    "g": ("{allowed}-{w}", "Fails when g ≤ 0 (eq. 5)"),
}
_OWN_NAMES = {name: name for name in (*(variable.name for variable in VARIABLES), *_STEPS)}


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Crack width",
        "The crack width of a beam, by RSM, AFOSM and Monte Carlo",
        "The paper's trial of the response surface on a formula whose answer is known. It has its own inputs, and "
        "nothing to do with frost. The paper's beam fails almost surely, so its indices are negative.",
        TWELVE,
        one_page=True,
    )
    sheet.heading("Table 1  Variables")
    variables = sheet.variables("beam", VARIABLES)
    sheet.input("Second area of steel", "second_area", 175.944, "mm²", "Table 1", rule=POSITIVE)
    sheet.heading("Limit state")
    where = sheet.take(len(_STEPS))
    for at, (name, (formula, meaning)) in enumerate(_STEPS.items()):
        row = where.rows(at)
        sheet.canvas.put(row.columns(0, 3), meaning, styles.LABEL)
        sheet.canvas.put(row.columns(3), name, styles.VALUE)
        sheet.canvas.put(row.columns(4, 8), Text(formula.format_map(_OWN_NAMES)), styles.LABEL)
    sheet.canvas.name("beam_state", where.columns(3, 2))
    sheet.canvas.name("beam_width", where.rows(0, len(_STEPS) - 1).columns(3, 2))

    areas = [str(variables.cell("As")), "second_area"]
    points = f"RSM_POINTS({variables.range.rows(0, len(_RANDOM) + 1)})"
    constants = {name: variables.cell(name) for name in ("h", "b", "Ae")}
    surfaces = []
    for letter, area in zip("ab", areas, strict=True):
        sheet.heading(f'="Table 2 ({letter})  Runs and coefficients for "&{area}&" mm² of steel"')
        surfaces.append(_add_runs(sheet, points, f"{area}/{areas[0]}", constants))
    _add_indices(sheet, areas, surfaces)


def _add_runs(sheet: Sheet, points: str, steel_scale: str, constants: dict[str, Ref]) -> str:
    """Returns the formula that gives the surface's text."""
    left, right = sheet.split(9, gap=1)
    steps = list(_STEPS)[:-1]
    formats = [SCIENTIFIC, "0.00", "0.0", "0.00", "0.00", "0.0000", "0.000", "0.0", "0.00000"]
    table = left.table([*_RANDOM, *steps], 2 * len(_RANDOM) + 1, formats)
    for row in range(table.body.height):
        cells = dict(zip((*_RANDOM, *steps), table.body.rows(row).cells(), strict=True))
        for column, name in enumerate(_RANDOM, 1):
            scale = f"*{steel_scale}" if name == "As" else ""
            sheet.canvas.write(cells[name], f"=INDEX({points},{row + 2},{column}){scale}")
        for name in steps:
            sheet.canvas.write(cells[name], f"={_STEPS[name][0].format_map(cells | constants)}")
    runs = f"{table.whole.columns(0, len(_RANDOM))},{table.whole.columns(-1)}"
    terms = right.table(["Term", "Coefficient"], table.body.height, ["General", SCIENTIFIC])
    for column in (0, 1):
        terms.fill(column, [f"=INDEX(RSM_FIT({runs}),{row + 2},{column + 1})" for row in range(table.body.height)])
    return f"RSM_FORMULA({runs})"


def _add_indices(sheet: Sheet, areas: list[str], surfaces: list[str]) -> None:
    sheet.heading("Table 3  Indices by each method")
    headers = [
        "Steel (mm²)",
        "RSM, from Table 2",
        "RSM, centred anew",
        "AFOSM",
        "RSM over AFOSM",
        "AUTO",
        "Probability (MCS)",
    ]
    table = sheet.table(headers, len(areas), ["General", *["0.000"] * 4, INDEX, PROBABILITY])
    cells = table.fill(0, [f"={area}" for area in areas])
    fitted = [
        f'=IFERROR(BETA_AFOSM("allowed-("&{surface}&")",beam,0,"As.mean",{area}),"–")'
        for surface, area in zip(surfaces, areas, strict=True)
    ]
    first = table.fill(1, fitted)
    for column, function in ((2, "BETA_RSM"), (3, "BETA_AFOSM"), (5, "BETA_AUTO"), (6, "PF_MCS")):
        table.array(column, f'=IFERROR({function}(beam_state,beam,0,"As.mean",{cells}),"–")')
    table.fill(4, lambda row: f'=IFERROR({first.cell(row)}/{table.cell(row, 3)},"–")')
    sheet.canvas.name("beam_indices", table.body)
    sheet.note(
        "BETA_RSM fits a second surface about the first one's design point. Plain Monte Carlo cannot give an index "
        "where every sample fails, so AUTO's sampling stands in for it. A dash marks a method with no answer."
    )
