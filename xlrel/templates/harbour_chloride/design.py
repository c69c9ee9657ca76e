"""The design sheet, and the curve against age that it shows."""

from xlrel.templates.kit import (
    INDEX,
    PERCENT,
    PROBABILITY,
    SCIENTIFIC,
    TARGET_PF,
    TWELVE,
    Axis,
    Book,
    Chart,
    Series,
    Sheet,
    Variable,
    Variables,
    between,
    probability_axis,
    service_life_formula,
)

PROBLEM = '"chloride",variables'
PF_AXIS = probability_axis("Probability of corrosion (–)")

# What one of each unit is in the studies' units, which are the paper's: cm and 1e-9 cm2/s.
COVER_UNITS = {"cm": 1, "mm": 0.1, "in": 2.54}
DIFFUSION_UNITS = {"cm2/s": 1e9, "m2/s": 1e13, "1e-12 m2/s": 10, "mm2/year": 1e7 / (365 * 86400)}
_SAMPLES = '"samples",1000000'
_CONTENT_UNITS = ("kg/m3", "% binder", "% concrete")

_VARIABLES = (
    Variable(
        "Critical chloride content",
        "Ccr",
        "normal",
        1.2,
        0.1,
        unit="kg/m3",
        units=_CONTENT_UNITS,
        source="Han 2008, 3.2: Korean specification",
    ),
    Variable(
        "Surface chloride content",
        "Cs",
        "normal",
        13,
        0.1,
        unit="kg/m3",
        units=_CONTENT_UNITS,
        source="Han 2008, 3.2: splash zone",
    ),
    Variable(
        "Cover to the bar",
        "cover",
        "normal",
        7,
        0.1,
        unit="cm",
        units=tuple(COVER_UNITS),
        strict_units=True,
        source="Han 2008, 3.2",
    ),
    Variable(
        "Diffusion coefficient (life mean)",
        "D",
        "normal",
        2e-9,
        0.1,
        unit="cm2/s",
        units=tuple(DIFFUSION_UNITS),
        strict_units=True,
        format=SCIENTIFIC,
        source="Han 2008, 3.2; for a mix see sheet Mix",
    ),
    Variable(
        "Initial chloride content", "Ci", "constant", 0, unit="kg/m3", units=_CONTENT_UNITS, source="None in Han 2008"
    ),
)


def add_sheet(book: Book) -> Variables:
    sheet = book.design_sheet(
        "Chloride attack on a harbour structure",
        "The probability that chloride from the sea starts corrosion of the bars within the design life, the service "
        "life, and the cover or the concrete that meets the target. Method and example after Han (2008).",
    )
    sheet.heading("Inputs")
    sheet.input("Design life", "design_life", 100, "years", "Han 2008 takes 65 and 100 years", rule=between(1, 500))
    sheet.input("Target probability of corrosion", "target_pf", 0.1, "", "Han 2008, 4", rule=TARGET_PF, format=PERCENT)
    sheet.space()
    variables = sheet.variables("variables", _VARIABLES)
    for name in ("Ccr", "Cs", "cover", "D"):
        sheet.canvas.name(f"{name}_mean", variables.cell(name))
        sheet.canvas.name(f"{name}_cov", variables.cell(name, "COV"))

    sheet.heading("Limit state")
    sheet.text("g = Ccr − [Ci + (Cs − Ci) erfc(cover / (2 √(D t)))].  Corrosion starts when g ≤ 0 (Han 2008, eq. 24).")
    sheet.note("Diffusion in one direction through uncracked concrete, with Cs and D the same at every age.")
    _add_results(sheet, variables)
    sheet.chart(_add_age_sheet(book), rows=24)
    sheet.reliability_check(f"{PROBLEM},design_life,{_SAMPLES}")
    return variables


def _add_results(sheet: Sheet, variables: Variables) -> None:
    at_design_life = f"{PROBLEM},design_life"
    sheet.heading("Results at the design life")
    sheet.result(
        "Reliability index (AFOSM)",
        "beta",
        f"=BETA_AFOSM({at_design_life})",
        note='="First order, as in the paper: a probability of "&FIXED(100*NORM.S.DIST(-result_beta,TRUE),2)'
        '&" %. The target index is "&FIXED(-NORM.S.INV(target_pf),2)&"."',
        format=INDEX,
    )
    sheet.result(
        "Probability of corrosion (MCS)",
        "pf_mcs",
        f"=PF_MCS({at_design_life},{_SAMPLES})",
        note="Plain Monte Carlo with a million samples, as a cross-check.",
        format=PROBABILITY,
    )
    pf = sheet.result(
        "Probability of corrosion (AUTO)",
        "pf",
        f"=PF_AUTO({at_design_life})",
        note="The accurate value, on which the rows below rest.",
        format=PROBABILITY,
    )
    sheet.result(
        "Service life",
        "life",
        service_life_formula(PROBLEM, "target_pf"),
        "years",
        "The age at which the probability reaches the target.",
        format="0.0",
    )
    for label, name, format in (("Least mean cover", "cover", "0.00"), ("Largest mean D", "D", SCIENTIFIC)):
        sheet.result(
            label,
            f"required_{name}",
            f'=IFERROR(REQUIRED_VALUE({at_design_life},"{name}",target_pf),IF({pf}>=0,"none found"))',
            f"={variables.cell(name, 'Unit')}",
            "Just meets the target, with the same COV and the other inputs as they are.",
            format=format,
        )
    sheet.verdict(
        "Verdict",
        pf,
        "<=",
        "target_pf",
        f'="OK if the probability (AUTO) does not exceed the target."'
        f'&IFERROR(IF(ABS({pf}/target_pf-1)<0.05," This design is at the limit.",""),"")',
    )


def _add_age_sheet(book: Book) -> Chart:
    sheet = book.sheet(
        "Age",
        "Probability of corrosion against age",
        "The design sheet's inputs, up to twice the design life. D is held at its value there: a concrete whose D "
        "falls with age does worse than this before the design life, and better after it.",
        TWELVE,
    )
    sheet.space()
    left, right = sheet.split(4)
    table = left.table(
        ["Age (years)", "Index (AFOSM)", "Probability (AFOSM)", "Probability (MCS)"],
        20,
        ["General", INDEX, PROBABILITY, PROBABILITY],
    )
    ages = table.steps(0, "design_life/10", "2*design_life")
    indices = table.array(1, f'=IFERROR(BETA_AFOSM({PROBLEM},{ages}),"–")')
    afosm = table.fill(2, [f'=IF(ISNUMBER({index}),NORM.S.DIST(-{index},TRUE),"–")' for index in indices.cells()])
    mcs = table.array(3, f"=PF_MCS({PROBLEM},{ages})")
    chart = Chart(
        "Probability of corrosion against age",
        Axis("Age (years)", minimum=0),
        PF_AXIS,
        [Series("AFOSM", ages, afosm), Series("MCS", ages, mcs, "points")],
        target="target_pf",
        x_mark="design_life",
    )
    right.chart(chart, rows=21)
    sheet.note("MCS gives 0 where none of its 100,000 samples fails. A dash marks an age at which AFOSM has no answer.")
    return chart
