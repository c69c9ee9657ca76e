"""When corrosion starts and the cover cracks: by source of chloride, and by cover."""

from dataclasses import replace

from xlrel.templates.deck_corrosion.design import AGE_AXIS
from xlrel.templates.deck_corrosion.limit_state import VARIABLES
from xlrel.templates.kit import (
    SCIENTIFIC,
    TWELVE,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    Sheet,
    Variable,
    Variables,
    between,
    service_life_formula,
    whole_number,
)

SALT = "CHLORIDE_CONTENT(cover,t,Cs,D*1E-12)"
SEA_AIR = "CHLORIDE_FLUX(cover,t,W,D*1E-12)"
BOTH = f"({SALT}+{SEA_AIR})"
FLUX = Variable("Flux of airborne salt", "W", "constant", 7.5e-11, format=SCIENTIFIC, source="ASSUMED: only an example")
SHARE_AXIS = Axis("Probability (–)", "0%", minimum=0, maximum=1)
SHARE = "0.0%"
_SOURCES = {"De-icing salt": SALT, "Sea air": SEA_AIR, "Both": BOTH}
_STEPS = 25


def add_sheets(book: Book, variables: Variables) -> Ref:
    """Returns the ages of all the studies."""
    ages = _add_exposure(book, variables)
    _add_cover(book, ages)
    return ages


def _add_exposure(book: Book, variables: Variables) -> Ref:
    sheet = book.sheet(
        "Exposure",
        "Fig. 5  The start of corrosion under de-icing salt and sea air",
        "De-icing salt holds the surface at Cs (eq. 2). Sea air feeds it at a steady flux W (eq. 3). “Both” adds the "
        "two contents. The other sheets count de-icing salt alone, as the paper takes it to govern.",
        (10.8,) * 12,
    )
    step = f"=MAX(1,ROUNDUP(2.5*assessed_age/{_STEPS},0))"
    source = "For this sheet and those that follow. Type 1 for every year."
    sheet.input("Step of the ages", "age_step", step, "years", source, rule=whole_number(1, 20))
    flux = sheet.input(
        FLUX.description, "salt_flux", FLUX.mean, "kg/(m² s)", FLUX.source, rule=between(0, 1e-6), format=SCIENTIFIC
    )
    sheet.space()
    linked = [_linked(variables, each) for each in VARIABLES if each.name in ("cover", "Cs", "Ccr", "D")]
    own = replace(FLUX, mean=f"={flux}", source="From above, in kg/(m² s)")
    sheet.variables("exposure", [*linked, own], fixed=True)
    sheet.space()

    left, right = sheet.split(7)
    headers = [
        "Age (years)",
        *(f"{name} (kg/m³)" for name in _SOURCES),
        *(f"{name}: started" for name in _SOURCES),
    ]
    table = left.table(headers, _STEPS + 1, ["0", *["0.00"] * 3, *[SHARE] * 3])
    ages = table.fill(0, lambda row: f"={row}*age_step")
    salt = table.array(1, f"=CHLORIDE_CONTENT(cover_mean,{ages},Cs_mean,D_mean*1E-12)")
    air = table.array(2, f"=CHLORIDE_FLUX(cover_mean,{ages},salt_flux,D_mean*1E-12)")
    table.fill(3, lambda row: f"={salt.cell(row)}+{air.cell(row)}")
    problems = [f'"Ccr-{content}",exposure' for content in _SOURCES.values()]
    for column, problem in enumerate(problems, 4):
        table.array(column, f'=PF_MCS({problem},{ages},"samples",50000)')
    contents, started = (
        [Series(name, ages, table.column(column)) for column, name in enumerate(_SOURCES, first)] for first in (1, 4)
    )
    axis = Axis("Chloride content (kg/m³)", minimum=0)
    right.chart(Chart("At the bar, for the mean values", AGE_AXIS, axis, contents, "Ccr_mean", "Threshold"), rows=17)
    right.chart(Chart("Corrosion has started", AGE_AXIS, SHARE_AXIS, started), rows=17)
    sheet.note("The contents are at the bar, for the mean values. “Started” is by Monte Carlo with 50,000 samples.")
    sheet.heading("Median age at which corrosion starts")
    for name, problem in zip(_SOURCES, problems, strict=True):
        defined = f"median_{name.lower().replace('-', '').replace(' ', '_')}"
        sheet.value(name, defined, service_life_formula(problem, 0.5), "years", format="0.0")
    return ages


def _linked(variables: Variables, variable: Variable) -> Variable:
    distribution, mean, cov = (f"={variables.cell(variable.name, key)}" for key in ("Distribution", "Mean", "COV"))
    return replace(variable, distribution=distribution, mean=mean, cov=cov, source="From the design sheet")


def quantile_formula(quantity: str, level: object, settings: str = "") -> str:
    """An age in years, or `never` where too many decks never corrode."""
    return f'=IFERROR(MCS_STAT({quantity},variables,0,{level}{settings}),IF(ISNUMBER(result_pf),"never","–"))'


def _add_cover(book: Book, study_ages: Ref) -> None:
    sheet = book.sheet(
        "Cover",
        "Initiation and cracking for two covers",
        "By Monte Carlo, with 50,000 samples or more. Where the surface content can be below the threshold some decks "
        "never corrode, so the ages have no mean or COV, which the paper's Table 5 prints. Quantiles take their place.",
        TWELVE,
    )
    defaults = ["=cover_mean", "=cover_mean+10"]
    covers = sheet.input_row("Mean covers (mm)", "covers", defaults, "The paper: 50 and 60", rule=between(5, 200))
    sheet.value("Decks that never corrode", "never_corrodes", '=PF_AUTO("Cs-Ccr",exposure)', format="0.00%")
    _add_quantiles(sheet, covers)

    sheet.heading("Fig. 6  Probability that corrosion has started, and that the cover has cracked")
    left, right = sheet.split(5)
    names = [f'="{event}, "&{cover}&" mm"' for event in ("Started", "Cracked") for cover in covers.cells()]
    table = left.table(["Age (years)", *names], study_ages.height, ["0", *[SHARE] * 4], header_lines=2)
    ages = table.fill(0, [f"={age}" for age in study_ages.cells()])
    share = f'variables,{ages},"mean","cover.mean",covers,"samples",50000'
    table.array(1, f"=1-MCS_STAT(in_grade_A,{share})", 2)
    table.array(3, f"=MCS_STAT(in_grade_E,{share})", 2)
    series = [
        Series(table.header.cell(0, at + 1), ages, table.column(at + 1), "dashed" if at > 1 else "line", at % 2)
        for at in range(4)
    ]
    right.chart(Chart("Initiation and cracking", AGE_AXIS, SHARE_AXIS, series), rows=24)


def _add_quantiles(sheet: Sheet, covers: Ref) -> None:
    sheet.heading("Table 5  Age in years by which a share of the decks has reached each stage")
    levels = (0.1, 0.5, 0.9)
    headers = [f"{100 * level:g} % have {event}" for event in ("started", "cracked") for level in levels]
    table = sheet.table(["Cover (mm)", *headers], covers.width, ["General", *["0.0"] * 6])
    table.fill(0, [f"={cover}" for cover in covers.cells()])
    cases = [(quantity, level) for quantity in ("initiation", "cracking") for level in levels]
    for column, (quantity, level) in enumerate(cases, 1):
        table.fill(column, [quantile_formula(quantity, level, f',"cover.mean",{cover}') for cover in covers.cells()])
    sheet.canvas.name("stage_ages", table.body)
