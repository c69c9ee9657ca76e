"""The first sheet: the variables that the fits give, and the remaining life."""

from dataclasses import replace
from typing import Any

from openpyxl.styles import Font

from xlrel.templates.inspection import limit_states
from xlrel.templates.inspection.findings import INCOMPLETE, USED
from xlrel.templates.inspection.limit_states import HAS_CARBONATION, HAS_CHLORIDE, OBSERVED
from xlrel.templates.inspection.pasting import SIMULATED, TOO_MANY, origin
from xlrel.templates.inspection.profile import UNITS
from xlrel.templates.kit import (
    LABELS,
    PERCENT,
    SCIENTIFIC,
    TARGET_PF,
    Book,
    Chart,
    Sheet,
    Variable,
    between,
    service_life_formula,
    styles,
    verdict_formula,
)
from xlrel.templates.kit.canvas import Content
from xlrel.templates.kit.defaults import default_variables, expression
from xlrel.templates.kit.formulas import NO_RESULT, NOT_OK, OK

_COLUMNS = ("Name", "Distribution", "Mean", "SD", "Lower", "Upper", "Unit", "corr D")
# No finer than AUTO's standard error.
_PROBABILITY = "[=0]0;[<0.001]0.0E+00;0.0%"
_NO_FINDINGS = "There are no findings to update with."
_END = "age+further_years"
_ALERT = replace(styles.REMARK, font=Font(name=styles.FONT, size=9, color=styles.RED, bold=True), border=None, indent=0)


def add_inputs(book: Book) -> Sheet:
    sheet = book.design_sheet(
        "Remaining life from an inspection",
        "When corrosion of the bars will start, from a chloride profile, a cover survey and carbonation depths: paste "
        "them on the next three sheets. For uncracked concrete. It does not show compliance with any standard.",
        (29.5, 11.5, 11, 10, 10.5, 11.5, 6, 10.5, 7.5, 32),
        name="Assessment",
    )
    notes = {"profile": "Profile", "cover_readings": "Cover", "depth_readings": "Carbonation", "findings": "findings"}
    places = "&".join(f'IF({name}_note="{SIMULATED}",", {place}","")' for name, place in notes.items())
    banner = (
        f'=IF({places}="","","SIMULATED example data are still in: "&MID({places},3,99)&". Replace or clear them.")'
    )
    sheet.canvas.name("simulated", sheet.canvas.put(sheet.take(), banner, _ALERT))
    sheet.heading("Inputs")
    sheet.input(
        "Age at the inspection", "age", 25, "years", "Example. Exposed since it was built.", rule=between(1, 300)
    )
    sheet.input("Further use wanted", "further_years", 25, "years", "Example", rule=between(1, 300))
    sheet.input(
        "Target probability",
        "target_pf",
        0.1,
        "",
        "Of the start of corrosion. About the index 1.3 of fib Bulletin 34.",
        rule=TARGET_PF,
        format=PERCENT,
    )
    return sheet


def _if(applies: str, variable: Variable) -> Variable:
    """A row that is empty, and so is left out, unless the expression `applies` is true."""

    def entry(content: Content) -> Content:
        return None if content in (None, "") else f'=IF({applies},{expression(content)},"")'

    fields = ("distribution", "mean", "sd", "lower", "upper", "unit", "source")
    entries: dict[str, Any] = {field: entry(getattr(variable, field)) for field in fields}
    return replace(variable, **entries)


def _by_unit(*entries: Content) -> str:
    first, second, third = map(expression, entries)
    return f'=IF(content_unit="{UNITS[0]}",{first},IF(content_unit="{UNITS[1]}",{second},{third}))'


def _variables() -> list[Variable]:
    def surveyed(description: str, name: str, key: str) -> Variable:
        family, mean, sd = (f"={key}_{entry}" for entry in ("distribution", "mean", "sd"))
        return Variable(description, name, family, mean, sd=sd, unit="mm", source=f"={key}_source", format="0.0")

    def fitted(description: str, name: str, unit: str, format: str) -> Variable:
        source = f'=IFERROR("Fit to "&fit_points&" points"&{origin("profile")},"No fit: see sheet Profile")'
        row = Variable(description, name, "lognormal", f"=fit_{name}", sd=f"={name}_spread", unit=unit, source=source)
        return replace(_if(HAS_CHLORIDE, row), mean=f'=IF(profile_count>0,fit_{name},"")', format=format)

    critical = Variable(
        "Critical chloride content",
        "Ccr",
        _by_unit("beta", "lognormal", "normal"),
        _by_unit(0.6, 0.05, 1.2),
        sd=_by_unit(0.15, 0.01, 0.12),
        lower=_by_unit(0.2, "", ""),
        upper=_by_unit(2, "", ""),
        unit="=content_unit",
        source=_by_unit("fib Bulletin 34, via rational-rc", "Mean and SD: Life-365", "Han 2008: Korean specification"),
    )
    initial = Variable("Initial chloride content", "Ci", "constant", "=initial_content", unit="=content_unit")
    ageing = Variable("Ageing exponent from now on", "m", "constant", 0, source="None: on the safe side")
    depth = surveyed("Carbonated depth now", "xc", "depth")
    rows = [
        surveyed("Cover to the bar", "cover", "cover"),
        fitted("Surface chloride content", "Cs", "=content_unit", "0.000"),
        fitted("Diffusion, mean up to now", "D", "m2/s", SCIENTIFIC),
        *(_if(HAS_CHLORIDE, row) for row in (critical, replace(initial, source="From sheet Profile"), ageing)),
        replace(_if(HAS_CARBONATION, depth), mean=depth.mean),
        Variable("Age at the inspection", "t0", "constant", "=age", unit="year", source="From above"),
    ]
    return [replace(row, strict_units=True) for row in rows]


def add_variables(sheet: Sheet) -> None:
    sheet.heading("Variables: the scatter over the surveyed surface")
    variables = default_variables(sheet, "variables", _variables(), _COLUMNS)
    sheet.canvas.write(variables.cell("Cs", "corr D"), "=profile_correlation")
    for name in ("Cs", "D", "Ccr", "xc"):
        sheet.canvas.name(f"{name}_mean", variables.cell(name))
    sheet.canvas.name("cover_used", variables.cell("cover"))
    sheet.canvas.name("ageing_exponent", variables.cell("m"))
    sheet.heading("Limit states: corrosion has started when g ≤ 0")
    sheet.value("Chloride", "chloride_limit_state", limit_states.CHLORIDE, span=9)
    sheet.value("Carbonation", "carbonation_limit_state", limit_states.CARBONATION, span=9)
    either = '"MIN("&chloride_limit_state&", "&carbonation_limit_state&")"'
    sheet.value(
        "Either, of those with data",
        "limit_state",
        f"=IF({HAS_CHLORIDE},IF({HAS_CARBONATION},{either},chloride_limit_state),carbonation_limit_state)",
        span=9,
    )
    sheet.note("The fitted D is the mean up to t0 and holds all ageing so far. m ages it only from t0 on.")


def add_results(sheet: Sheet, chart: Chart) -> None:
    sheet.heading("Results")
    left, right = sheet.split(6)
    cases = (
        ("Chloride alone", "chloride_limit_state", "", HAS_CHLORIDE),
        ("Carbonation alone", "carbonation_limit_state", "", HAS_CARBONATION),
        ("Either, before the findings", "limit_state", "", "TRUE"),
        ("Either, after the findings", "limit_state", OBSERVED, 'findings_state=""'),
    )
    headers = ["Start of corrosion, by AUTO", "Probability now", "Probability at the end", "Life (years)"]
    formats = [LABELS, _PROBABILITY, _PROBABILITY, "0.0", "0.0", "General"]
    table = left.table([*headers, "Remaining (years)", "Against the target"], len(cases), formats)
    table.fill(0, [label for label, *_ in cases])
    for row, (_, model, settings, applies) in enumerate(cases):
        _, _, at_end, life, *_ = cells = table.body.rows(row).cells()
        formulas = (
            f"=PF_AUTO({model},variables,age{settings})",
            f"=PF_AUTO({model},variables,{_END}{settings})",
            service_life_formula(f"{model},variables", "target_pf", settings),
            f'=IF(ISTEXT({life}),"over "&ROUNDDOWN(1000-age,0),MAX(0,{life}-age))',
            verdict_formula(at_end, "<=", "target_pf"),
        )
        for cell, formula in zip(cells[1:], formulas, strict=True):
            sheet.canvas.write(cell, f'=IF(AND(data_state="",{applies}),{formula[1:]},"–")')
    sheet.colour_verdicts(table.column(5))
    _add_states(right)

    for row, name, label, where in (
        (2, "before", "before findings", "at a place picked at random on the surveyed surface"),
        (3, "after", "after findings", "at the place of the findings"),
    ):
        life, at_end = table.cell(row, 4), table.cell(row, 2)
        note = f"Until the probability reaches the target, {where}."
        sheet.result(f"Remaining life {label}", f"remaining_{name}", f"={life}", "years", note, format="0.0")
        sheet.canvas.name(f"pf_{name}", at_end)
    surface, place = table.cell(2, 5), table.cell(3, 5)
    is_met = f'AND({surface}="{OK}",OR({place}="{OK}",findings_state="{_NO_FINDINGS}"))'
    verdict = f'=IF(OR({surface}="{NOT_OK}",{place}="{NOT_OK}"),"{NOT_OK}",IF({is_met},"{OK}","{NO_RESULT}"))'
    note = "OK if the surface and the place of any findings both meet the target to the end of the further use."
    sheet.colour_verdicts(sheet.result("Verdict", "verdict", verdict, note=note))
    sheet.chart(chart, rows=15)
    sheet.reliability_check(f"limit_state,variables,{_END}", "Reliability check, before the findings", 15)


def _add_states(pane: Sheet) -> None:
    """Two messages, each empty while its results can be calculated."""
    ranges = ("profile", "cover_readings", "depth_readings")
    overflows = "OR(" + ",".join(f'{name}_note="{TOO_MANY}"' for name in ranges) + ")"
    data = (
        f'=IF({overflows},"No result: data are pasted below the end of a yellow range.",'
        f'IF(NOT(ISNUMBER(cover_used)),"No result: there is no cover. See sheet Cover.",'
        f'IF(AND({HAS_CHLORIDE},COUNT(Cs_mean,D_mean)<2),"No result: the profile has no fit. See sheet Profile.",'
        f'IF(AND({HAS_CARBONATION},NOT(ISNUMBER(xc_mean))),"No result: the depths have no fit. See sheet Carbonation.",'
        f'IF(OR({HAS_CHLORIDE},{HAS_CARBONATION}),"","No result: paste a chloride profile or carbonation depths.")))))'
    )
    findings = (
        f'=IF(COUNTIF(finding_states,"{INCOMPLETE}")>0,"Complete or clear the findings marked above.",'
        f'IF(COUNTIF(finding_states,"{USED}")=0,"{_NO_FINDINGS}",""))'
    )
    refusal = '=IF(ISERROR(pf_after),"The findings are refused: sheet Updating says why.","")'
    for name, formula, rows in (("data_state", data, 2), ("findings_state", findings, 2), ("refusal", refusal, 1)):
        pane.canvas.name(name, pane.canvas.put(pane.take(rows), formula, replace(_ALERT, indent=1)))
