"""The design sheet, and the curves against age that it shows."""

from xlrel.templates.deck_corrosion.limit_state import VARIABLES
from xlrel.templates.kit import (
    INDEX,
    PROBABILITY,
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
    one_of,
    probability_axis,
    service_life_formula,
    whole_number,
)

PROBLEM = "limit_state,variables"
AGE_AXIS = Axis("Age (years)", minimum=0)
GRADES = ("A", "B-C", "D", "E")
NOT_SEEN = "none"
_CASE = f"{PROBLEM},assessed_age"
_TARGET_PF = "NORM.S.DIST(-target_index,TRUE)"


def unless_hopeless(formula: str) -> str:
    """A dash for a deck that fails when new, as one half typed in may: its indices are slow to find."""
    return f'=IFERROR(IF(new_pf>0.5,"–",{formula}),"–")'


def add_inputs(book: Book) -> tuple[Sheet, Variables]:
    sheet = book.design_sheet(
        "A bridge deck with corroding bars",
        "The reliability in bending of a slab deck under de-icing salt, after Cha, Park and Cho (2005). The paper "
        "omits the inputs marked ASSUMED, so the example is not an assessment of its bridge, which was rated at 1.17.",
    )
    sheet.heading("Inputs")
    sheet.input("Age assessed", "assessed_age", 20, "years", "Cha 2005, 5.1", rule=whole_number(1, 200))
    sheet.input(
        "Target index",
        "target_index",
        3,
        "",
        "ASSUMED: the paper sets none. It is for one year.",
        rule=between(0.5, 4.7),
        format=INDEX,
    )
    source = "Cha 2005, 5.2; none if not inspected. The grades are on the sheet Grades."
    sheet.input("Grade of the bars seen on site", "grade_seen", "E", "", source, rule=one_of(NOT_SEEN, *GRADES))
    sheet.space()
    variables = sheet.variables("variables", VARIABLES, spare=1)
    for name in variables.names:
        sheet.canvas.name(f"{name}_mean", variables.cell(name))
    sheet.heading("Limit state")
    sheet.text(
        "g = capacity of the corroded slab − moment from dead load − moment from one truck (eq. 4). The sheet Limit "
        "state works it out row by row, and can be changed."
    )
    return sheet, variables


def add_results(sheet: Sheet, chart: Chart) -> None:
    sheet.heading("Results at the age assessed, by AUTO")
    pf = sheet.result(
        "Probability of failure",
        "pf",
        f"=PF_AUTO({_CASE})",
        note='="In this year. In any year up to this age: "&FIXED(100*cumulative_pf,2)&" %."',
        format=PROBABILITY,
    )
    note = '="When new: "&IF(ISNUMBER(new_index),FIXED(new_index,2),new_index)&"."'
    sheet.result("Reliability index", "beta", index_formula(_CASE, pf), note=note, format=INDEX)
    sheet.result(
        "Index given the grade seen",
        "beta_seen",
        f'=IF(grade_seen="{NOT_SEEN}","not seen",IF(pf_seen=0,"very high",IF(pf_seen=1,"very low",'
        'IFERROR(-NORM.S.INV(pf_seen),"no result"))))',
        note='=IF(ISNUMBER(pf_seen),"Counts only the decks that have this grade at this age.",'
        '"The inputs make this grade too unlikely to count on: review them.")',
        format=INDEX,
    )
    life = service_life_formula(PROBLEM, _TARGET_PF)
    sheet.result("Service life", "life", life, "years", "The age at which the index falls to the target.", format="0")
    spacing = f'=IFERROR(REQUIRED_VALUE({_CASE},"spacing",{_TARGET_PF}),IF({pf}>=0,"none found"))'
    note = "Just meets the target. Neither this nor the life uses the grade seen."
    sheet.result("Widest spacing of the bars", "spacing", spacing, "mm", note, format="0")
    worse = f"IF(COUNT({pf},pf_seen)=2,MAX({pf},pf_seen),NA())"
    sheet.verdict("Verdict", worse, "<=", _TARGET_PF, "OK if the index reaches the target, with and without the grade.")
    sheet.chart(chart, rows=17)
    sheet.reliability_check(_CASE, lines=18)


def add_age_sheet(book: Book, study_ages: Ref) -> Chart:
    sheet = book.sheet(
        "Age",
        "Fig. 7  Index and cumulative probability by year",
        "The index is for that one year. The cumulative probability is that of failing in any year so far, with "
        "a new truck drawn each year and all else kept (eq. 5), by Monte Carlo with 100,000 samples.",
        TWELVE,
    )
    new_pf = sheet.value("Probability when new", "new_pf", f"=PF_AUTO({PROBLEM},0)", format=PROBABILITY)
    sheet.value("Index when new", "new_index", index_formula(f"{PROBLEM},0", new_pf), format=INDEX)
    cumulative = f'PF_CUMULATIVE({PROBLEM},{{}},"truck")'
    formula = f"={cumulative.format('ROUND(assessed_age,0)')}"
    sheet.value("Cumulative, to the age assessed", "cumulative_pf", formula, format=PROBABILITY)
    sheet.space()
    left, right = sheet.split(5)
    headers = ["Age (years)", "Index (AUTO)", "Index (AFOSM)", "Probability (AUTO)", "Cumulative probability"]
    table = left.table(headers, study_ages.height, ["0", INDEX, INDEX, PROBABILITY, PROBABILITY])
    ages = table.fill(0, [f"={age}" for age in study_ages.cells()])
    pf = table.array(3, unless_hopeless(f"PF_AUTO({PROBLEM},{ages})"))
    auto = table.fill(1, [f'=IFERROR(-NORM.S.INV({cell}),"–")' for cell in pf.cells()])
    afosm = table.array(2, unless_hopeless(f"BETA_AFOSM({PROBLEM},{ages})"))
    so_far = table.array(4, f'=IFERROR({cumulative.format(ages)},"–")')
    sheet.canvas.name("index_by_age", table.body)
    chart = Chart(
        "Reliability index against age",
        AGE_AXIS,
        Axis("Reliability index (–)", "0.0"),
        [Series("AUTO", ages, auto, gaps=True), Series("AFOSM", ages, afosm, "dotted", gaps=True)],
        "target_index",
        x_mark="assessed_age",
        x_mark_name="Age assessed",
    )
    right.chart(chart, rows=19)
    curves = [Series("In that year", ages, pf), Series("Cumulative", ages, so_far)]
    right.chart(
        Chart("Probability of failure", AGE_AXIS, probability_axis(), curves, _TARGET_PF, "Target for one year"),
        rows=19,
    )
    sheet.note(
        "AFOSM sees one way to fail, corroded or not, where AUTO counts both. The cumulative probability is rough "
        "where it is below 0.1 %, and 0 where no sample fails. A dash marks an age with no answer, or a deck that is "
        "more likely than not to fail when new."
    )
    return chart
