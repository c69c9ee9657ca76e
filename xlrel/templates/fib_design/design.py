"""The design sheet, and the curves against age that it shows."""

from dataclasses import replace

from xlrel.templates.fib_design.defaults import AIR_EXPOSURES, BINDERS, CHLORIDE_EXPOSURES
from xlrel.templates.fib_design.mechanisms import AT_MEANS, CARBONATION, CHLORIDE, LIFE365, NOT_APPLICABLE, TARGET
from xlrel.templates.kit import INDEX, LABELS, PROBABILITY, Axis, Book, Chart, Series, Sheet, between, one_of, styles
from xlrel.templates.kit.formulas import NO_RESULT, NOT_OK, OK

_MECHANISMS = (CHLORIDE, CARBONATION, LIFE365)


def add_inputs(book: Book) -> Sheet:
    sheet = book.design_sheet(
        "Service life design of a new structure",
        "The cover and the concrete that keep chloride and carbonation from the bars, by the models of fib Bulletin "
        "34, with Life-365's answer beside them. For uncracked concrete. It does not show compliance with any "
        "standard.",
        (28, 15, 16, 17.5, 14, 13, 16),
    )
    sheet.heading("Inputs")
    for label, name, choices, default, sets in (
        ("Binder", "binder", BINDERS, 2, "Sets the concrete's D, a and Racc"),
        ("Exposure to chloride", "chloride_exposure", CHLORIDE_EXPOSURES, 2, "Sets the chloride at the surface"),
        ("Exposure to air", "air_exposure", AIR_EXPOSURES, 0, "Sets the humidity and the rain, for carbonation"),
    ):
        sheet.input(label, name, list(choices)[default], "(list)", sets, rule=one_of(*choices), span=2)
    tabulated = replace(
        between(0.3, 0.6), strict=False, message="Above 0.60 there are no defaults: enter test results."
    )
    for label, name, value, unit, source, rule in (
        ("Water/cement ratio", "w_c", 0.45, "", "Example. With fly ash: water / (cement + 0.5 fly ash)", tabulated),
        ("Mean cover", "mean_cover", 70, "mm", "Example: the nominal cover", between(5, 200)),
        ("SD of the cover", "cover_sd", 8, "mm", "Example: depends on the control on site", between(0, 40)),
        ("Time of curing", "curing_days", 7, "days", "Example; for carbonation", between(1, 90)),
        (
            "Mean temperature",
            "temperature",
            14,
            "°C",
            "Example: the site's yearly mean; for chloride",
            between(-10, 40),
        ),
        ("Binder content", "binder_content", 350, "kg/m³", "Example; to convert chloride contents", between(150, 700)),
        (
            "Density of the concrete",
            "density",
            2350,
            "kg/m³",
            "Example; to convert chloride contents",
            between(1000, 4000),
        ),
        ("Design life", "design_life", 100, "years", "Example", between(1, 500)),
        ("Target index", "target_beta", 1.3, "", "fib 34, for the start of corrosion: about 10 %", between(0, 4.5)),
    ):
        sheet.input(label, name, value, unit, source, rule=rule)
    sheet.note(
        '=IFERROR("Means in use: D = "&FIXED(D_mean,2)&"e-12 m²/s, a = "&FIXED(a_mean,2)&", Cs = "&FIXED(Cs_mean,2)'
        '&" % of binder, Racc = "&FIXED(Racc_mean,2)&"e-11 (m²/s)/(kg/m³), RH = "&FIXED(RH_mean,0)&" %.",'
        '"A mean is missing: above a ratio of 0.60, enter D and Racc from tests.")&CHAR(10)'
        '&"The sheets Chloride, Carbonation and Life-365 show every variable with its source, for you to type over."',
        lines=2,
    )
    sheet.heading("Limit states")
    sheet.text(
        "Corrosion starts when g ≤ 0. Chloride: g = critical content − content at the bar. Carbonation: g = cover − "
        "carbonated depth. Each is judged alone. The equations are on their sheets."
    )
    return sheet


def add_results(sheet: Sheet, charts: list[Chart]) -> None:
    sheet.heading("Results")
    rows = {
        "beta": ("Index at the design life", INDEX),
        "pf": ("Probability of corrosion", PROBABILITY),
        "life": ("Service life (years)", "0"),
        "cover": ("Least mean cover (mm)", "0.0"),
        "verdict": ("Against the target index", "General"),
    }
    headers = ["", *(f"{each.label}\n({each.method})" for each in _MECHANISMS), "Life-365 at mean values"]
    table = sheet.table(headers, len(rows), [LABELS, *["General"] * 4])
    table.fill(0, [label for label, _ in rows.values()])
    for column, mechanism in enumerate(_MECHANISMS, 1):
        table.fill(column, [f"=result_{mechanism.key}_{name}" for name in rows])
    table.fill(4, [f"=result_life365_mean_{name}" if name in ("life", "cover") else NOT_APPLICABLE for name in rows])
    for row, (_, format) in enumerate(rows.values()):
        for cell in table.body.rows(row).columns(1, 4).cells():
            sheet.canvas.worksheet[cell.address].number_format = format
    sheet.colour_verdicts(table.body.rows(-1))
    in_binder = "FIXED(life365_{}*density/binder_content,2)".format
    sheet.note(
        f'="The two answers for chloride can be far apart. Life-365 stops ageing at 25 years and has its own contents"'
        f'&IFERROR(IF({LIFE365.is_exposed},": here Cs = "&{in_binder("Cs")}&" and Ccr = "&{in_binder("Ccr")}'
        '&" % of binder",""),"")&". At mean values it has no margin. Only the fib columns enter the two rows below."',
        lines=2,
    )
    _add_outcome(sheet)
    left, right = sheet.split(3)
    left.chart(charts[0], rows=18)
    right.chart(charts[1], rows=18)
    for pane, mechanism in zip(sheet.split(3), (CHLORIDE, CARBONATION), strict=True):
        heading = f"Reliability check: {mechanism.key}"
        pane.reliability_check(f"{mechanism.problem},design_life", heading, 24, mechanism.is_exposed)
    # The right-hand text would run into the left-hand one.
    for row, style in ((pane.row - 2, styles.HEADING), (pane.row - 1, styles.FINDINGS)):
        sheet.canvas.paint(sheet.canvas.ref(row, pane.first), replace(style, indent=1))


def _add_outcome(sheet: Sheet) -> None:
    covers = "result_chloride_cover,result_carbonation_cover"
    exposed = f"IF({CHLORIDE.is_exposed},1,0)+IF({CARBONATION.is_exposed},1,0)"
    sheet.result(
        "Least mean cover for both",
        "required_cover",
        f'=IF(COUNT({covers})=MAX(1,{exposed}),ROUNDUP(MAX({covers}),0),"{NOT_APPLICABLE}")',
        "mm",
        "The larger of the two, rounded up. A code may ask for more.",
        format="0",
    )
    first, second = "result_chloride_verdict", "result_carbonation_verdict"

    def either(word: str) -> str:
        return f'OR({first}="{word}",{second}="{word}")'

    verdict = sheet.result(
        "Verdict",
        "verdict",
        f'=IF({either(NOT_OK)},"{NOT_OK}",IF(AND({either(OK)},NOT({either(NO_RESULT)})),"{OK}","{NO_RESULT}"))',
        note='="OK if fib\'s indices meet the target."'
        f'&IF(result_life365_verdict="{NOT_OK}"," Life-365\'s does not.","")',
    )
    sheet.colour_verdicts(verdict)


def add_age_sheet(book: Book) -> list[Chart]:
    sheet = book.sheet(
        "Age",
        "Index and least cover against age",
        "Up to twice the design life, by AFOSM. The design sheet's results for fib are by AUTO, and can differ "
        "a little. A dash is a model that does not apply, or a case with no answer.",
        (12, *[18] * 6),
        one_page=True,
    )
    sheet.space()
    indices = [(each, each.label, f"BETA_AFOSM({each.problem},{{}})") for each in _MECHANISMS]
    covers = [
        (each, label, f'REQUIRED_VALUE({each.problem},{{}},"cover",{target})')
        for each, label, target in (
            (CHLORIDE, CHLORIDE.label, f'{TARGET},"method","afosm"'),
            (CARBONATION, CARBONATION.label, f'{TARGET},"method","afosm"'),
            (LIFE365, "Life-365 at means", AT_MEANS),
        )
    ]
    headers = [f"Index\n{label}" for _, label, _ in indices] + [f"Least cover (mm)\n{label}" for _, label, _ in covers]
    table = sheet.table(["Age (years)", *headers], 20, ["0.0", *[INDEX] * 3, *["0.0"] * 3])
    ages = table.steps(0, "design_life/10", "2*design_life")
    curves = []
    for column, (mechanism, label, formula) in enumerate(indices + covers, 1):
        values = table.array(column, mechanism.if_exposed(f'=IFERROR({formula.format(ages)},"{NOT_APPLICABLE}")'))
        curves.append(Series(label, ages, values, "dashed" if mechanism is LIFE365 else "line", gaps=True))
    age = Axis("Age (years)", minimum=0)
    charts = [
        Chart(
            "Index against age (AFOSM)",
            age,
            Axis("Reliability index (–)"),
            curves[:3],
            "target_beta",
            x_mark="design_life",
        ),
        Chart(
            "Least cover against age (AFOSM)",
            age,
            Axis("Mean cover (mm)", minimum=0),
            curves[3:],
            "mean_cover",
            "Your cover",
            "design_life",
        ),
    ]
    for chart in charts:
        sheet.chart(chart, rows=19)
    return charts
