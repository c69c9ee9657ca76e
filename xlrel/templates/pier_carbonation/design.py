"""The design sheet, and the curve against age that it shows."""

from xlrel.templates.kit import (
    INDEX,
    PERCENT,
    PROBABILITY,
    TARGET_PF,
    TWELVE,
    Axis,
    Book,
    Chart,
    Series,
    Sheet,
    Variable,
    between,
    index_formula,
    probability_axis,
    service_life_formula,
)

PROBLEM = '"carbonation",variables'
PF_AXIS = probability_axis("Probability of corrosion (–)")

# The code check reads the means from their cells, so the units are fixed.
_VARIABLES = (
    Variable(
        "Cover to the bar", "cover", "normal", 70, 0.2, unit="mm", source="Kim, 3.1.1: pier caps", strict_units=True
    ),
    Variable(
        "Diffusion coefficient of CO₂",
        "D",
        "normal",
        2.7,
        0.1,
        unit="1e-8 m2/s",
        source="Kim, Table 4",
        strict_units=True,
    ),
    Variable(
        "CO₂ that the concrete binds",
        "a",
        "normal",
        "=ROUND(CO2_BINDING(cement,hydration),1)",
        0.1,
        unit="kg/m3",
        source="Kim, eq. 10, from the mix above",
        strict_units=True,
    ),
    Variable(
        "CO₂ in the air",
        "CO2",
        "normal",
        "=ROUND(1000000*CO2_DENSITY(CO2_ppm,air_temperature),0)",
        0.018,
        unit="1e-6 kg/m3",
        source="Kim, eq. 11, from the air above",
        strict_units=True,
    ),
)


def code_life(cover: object, facing: object, material: object, prediction: object) -> str:
    """The life by the code check, with the design sheet's rate and other factors."""
    return f"CARBONATION_LIFE_KDS({cover},alpha_k,{facing},{material},{prediction},c_k,gamma_p,phi_k)"


def add_sheet(book: Book) -> None:
    sheet = book.design_sheet(
        "Carbonation of a bridge pier",
        "When carbonation reaches the bars: by the partial factors of KDS 14 20 40:2016, and by probability. "
        "Method and example after Kim and Kwon (2021).",
    )
    _add_inputs(sheet)
    sheet.heading("Limit states")
    sheet.text(
        "By probability, g = cover − √(2 CO2 D t / a), failing when g ≤ 0 (Kim, eq. 12), for sheltered concrete."
        "\nBy the code, gamma_p gamma_ab alpha_k beta_e gamma_c √t ≤ phi_k (cover − c_k), with mean values "
        "(Kim, eqs. 1 to 4)."
    )
    _add_results(sheet)
    sheet.chart(_add_age_sheet(book), rows=17)
    sheet.reliability_check(f"{PROBLEM},design_life")


def _add_inputs(sheet: Sheet) -> None:
    sheet.heading("Inputs")
    sheet.input("Design life", "design_life", 65, "years", "Example: the paper sets none", rule=between(1, 500))
    sheet.input("Target probability of corrosion", "target_pf", 0.1, "", "Kim, 3.2.2", rule=TARGET_PF, format=PERCENT)
    sheet.input(
        "Portland cement in the mix", "cement", 180, "kg/m³", "Kim, Table 2, without its slag", rule=between(50, 700)
    )
    sheet.input("Degree of hydration", "hydration", 0.65, "", "Inferred from Kim, Table 4", rule=between(0.1, 1))
    sheet.input("CO₂ in the air", "CO2_ppm", 406.1, "ppm", "Kim, 3.1.2: mean of 2010 to 2019", rule=between(200, 20000))
    sheet.input(
        "Air temperature",
        "air_temperature",
        17,
        "°C",
        "Inferred from Kim, Table 4. It does not alter D.",
        rule=between(-20, 50),
    )
    sheet.space()
    variables = sheet.variables("variables", _VARIABLES)
    for name in variables.names:
        sheet.canvas.name(f"{name}_mean", variables.cell(name))
    sheet.canvas.name("cover_cov", variables.cell("cover", "COV"))

    sheet.heading("Factors of the code check (Kim, 2.2)")
    sheet.input(
        "Allowance, c_k", "c_k", 10, "mm", "10 in natural surroundings, 25 under severe chloride", rule=between(0, 50)
    )
    for label, name, value, source in (
        ("Exposure", "beta_e", 1, "1.0 if slow to dry (facing north), 1.6 if quick to dry (facing south)"),
        ("Material", "gamma_c", 1, "1.0 in general, 1.3 for top surfaces"),
        ("Prediction", "gamma_ab", 1.15, "1.15 in general, 1.1 for self-compacting concrete"),
        ("Environment", "gamma_p", 1.1, "1.1 for carbonation"),
    ):
        sheet.input(f"{label}, {name}", name, value, "", source, rule=between(1, 3), format="0.00")
    sheet.input("Durability reduction, phi_k", "phi_k", 0.92, "", "0.92 for carbonation", rule=between(0.5, 1))


def _add_results(sheet: Sheet) -> None:
    sheet.heading("Results")
    rate = "=CARBONATION_DEPTH(1,D_mean*1E-08,CO2_mean/1000000,a_mean)"
    sheet.value(
        "Carbonation rate, alpha_k",
        "alpha_k",
        rate,
        "mm/√year",
        "The mean depth after one year (Kim, eq. 7).",
        format="0.000",
    )
    life = sheet.result(
        "Life by the code check",
        "code_life",
        f"={code_life('cover_mean', 'beta_e', 'gamma_c', 'gamma_ab')}",
        "years",
        '="The design life needs a cover of "'
        '&FIXED(ROUNDUP(c_k+gamma_p*gamma_ab*alpha_k*beta_e*gamma_c*SQRT(design_life)/phi_k,1),1)&" mm."',
        format="0.0",
    )
    sheet.verdict(
        "Verdict by the code", life, ">=", "design_life", "OK if that life is at least the design life.", "code_verdict"
    )
    pf = sheet.result(
        "Probability of corrosion",
        "pf",
        f"=PF_AUTO({PROBLEM},design_life)",
        note="At the design life, by AUTO. No factor or allowance of the code enters it.",
        format=PROBABILITY,
    )
    sheet.result(
        "Reliability index",
        "beta",
        index_formula(f"{PROBLEM},design_life", pf),
        note='="The target index is "&FIXED(-NORM.S.INV(target_pf),2)&"."',
        format=INDEX,
    )
    sheet.result(
        "Service life",
        "life",
        service_life_formula(PROBLEM, "target_pf"),
        "years",
        "The age at which the probability reaches the target.",
        format="0.0",
    )
    sheet.result(
        "Least mean cover",
        "required_cover",
        f'=IFERROR(REQUIRED_VALUE({PROBLEM},design_life,"cover",target_pf),IF({pf}>=0,"none found"))',
        "mm",
        "Just meets the target at the design life, with the same COV.",
        format="0.0",
    )
    sheet.verdict("Verdict by probability", pf, "<=", "target_pf", "OK if the probability does not exceed the target.")


def _add_age_sheet(book: Book) -> Chart:
    sheet = book.sheet(
        "Age", "Carbonation against age", "The design sheet's inputs, up to twice the design life.", TWELVE
    )
    sheet.space()
    left, right = sheet.split(4)
    headers = ["Age (years)", "Mean depth (mm)", "Code's depth (mm)", "Probability (AFOSM)"]
    table = left.table(headers, 20, ["0.0", "0.0", "0.0", PROBABILITY])
    ages = table.steps(0, "design_life/10", "2*design_life")
    depths = table.fill(1, [f"=alpha_k*SQRT({age})" for age in ages.cells()])
    factored = table.fill(2, [f"=c_k+gamma_p*gamma_ab*beta_e*gamma_c*{depth}/phi_k" for depth in depths.cells()])
    afosm = table.array(3, f'=IFERROR(PF_AFOSM({PROBLEM},{ages}),"–")')
    left.note(
        "The code's depth holds every factor and the allowance: it is the cover that the code asks for at that age.",
        3,
    )
    age_axis = Axis("Age (years)", minimum=0)
    curves = [Series("At mean values", ages, depths), Series("With the code's factors", ages, factored)]
    depth_axis = Axis("Depth (mm)", minimum=0)
    right.chart(Chart("Depth of carbonation", age_axis, depth_axis, curves, "cover_mean", "Mean cover", "design_life"))
    chart = Chart(
        "Probability of corrosion against age",
        age_axis,
        PF_AXIS,
        [Series("AFOSM", ages, afosm)],
        target="target_pf",
        x_mark="design_life",
    )
    right.chart(chart)
    return chart
