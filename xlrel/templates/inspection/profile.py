"""The chloride profile: its fit, and the spread that Cs and D take from it."""

from xlrel.templates.inspection.pasting import SIMULATED, paste_columns
from xlrel.templates.kit import (
    LABELS,
    SCIENTIFIC,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    Sheet,
    at_least,
    between,
    one_of,
    whole_number,
)

UNITS = ("% binder", "% concrete", "kg/m3")
_ROWS = 100
# Simulated from Cs 2.4, Ci 0.05 and D 4e-13 m2/s at 25 years, with noise and a washed outer layer.
_CONTENTS = (1.56, 2.0, 1.61, 1.16, 0.91, 0.67, 0.53, 0.37, 0.27, 0.15, 0.15, 0.09)
_EXAMPLE = [(2.5 + 5 * layer, content) for layer, content in enumerate(_CONTENTS)]
_FIT = {
    "Cs": "0.000",
    "D": SCIENTIFIC,
    "Cs_error": "0.000",
    "D_error": SCIENTIFIC,
    "correlation": "0.00",
    "R_squared": "0.000",
    "points": "0",
}


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Profile",
        "Chloride profile",
        f"Clear the two columns and paste your own values: up to {_ROWS} rows, in any order, with the depth at the "
        "middle of each layer. Leave them empty if there is no chloride. The first 60 rows are printed.",
        (11, 11, 2, 26, 12, 12, 22, 22),
        one_page=True,
    )
    left, right = sheet.split(2, gap=1)
    data = paste_columns(left, "profile", ["Depth (mm)", "Chloride"], _EXAMPLE, _ROWS)
    depths, contents = data.column(0), data.column(1)
    right.heading("About the profile")
    right.input("Unit of the contents", "content_unit", UNITS[0], "(list)", "Also sets Ccr", rule=one_of(*UNITS))
    initial = "Enter it from a deep sample"
    right.input(
        "Initial content, Ci",
        "initial_content",
        f'=IF(profile_note="{SIMULATED}",0.05,0)',
        "=content_unit",
        initial,
        rule=at_least(0),
    )
    right.input("Outer depths to leave out", "skipped", 1, "", "Rain washes the skin", rule=whole_number(0, 20))
    _add_fit(right, depths, contents)
    _add_spread(right)
    right.space()
    right.chart(_chart(right, depths, contents), rows=20)


def _add_fit(sheet: Sheet, depths: Ref, contents: Ref) -> None:
    sheet.heading("Least-squares fit of Ci + (Cs − Ci) erfc(x / (2 √(D t)))")
    sheet.value("Contents pasted", "profile_count", f"=COUNTA({contents})")
    fit = f"FIT_CHLORIDE({depths},{contents},age,initial_content,skipped)"
    table = sheet.function_table(f'=IF(profile_count=0,"–",{fit})', len(_FIT), [LABELS, "General"])
    for cell, (name, format) in zip(table.column(1).cells(), _FIT.items(), strict=True):
        sheet.canvas.name(f"fit_{name}", cell)
        sheet.canvas.worksheet[cell.address].number_format = format
    sheet.note(
        '=IF(ISERROR(fit_D),"There is no fit. It needs three points after those left out, and a content that falls '
        'with depth. Type =XLREL_MESSAGES() in an empty cell to see the cause.","D is in m²/s. It is the mean over '
        'the years of exposure so far, with all ageing until now in it: do not age it again.")',
        lines=2,
    )


def _add_spread(sheet: Sheet) -> None:
    sheet.heading("From one core to the whole surface")
    sheet.text(
        "The fit's standard errors tell only how well this profile is known. The scatter from place to place is added "
        "to them. With several cores, fit each in turn, then enter the COVs of the results here and their means on "
        "the first sheet."
    )
    for name, cov in (("Cs", 0.3), ("D", 0.25)):
        source = "Example: Life-365's COV for design"
        sheet.input(f"COV of {name} between places", f"{name}_scatter", cov, "", source, rule=between(0, 2))
    for name, unit in (("Cs", "=content_unit"), ("D", "m²/s")):
        formula = (
            f'=IF({name}_mean="","",SQRT(IF(profile_count=0,0,fit_{name}_error)^2+({name}_scatter*{name}_mean)^2))'
        )
        sheet.value(f"SD of {name}", f"{name}_spread", formula, unit, "Both parts together", format=_FIT[name])
    shared = "fit_correlation*fit_Cs_error/Cs_spread*fit_D_error/D_spread"
    sheet.value(
        "Correlation of Cs and D",
        "profile_correlation",
        f'=IF(profile_count=0,"",IF(Cs_spread*D_spread=0,0,ROUND({shared},3)))',
        note="The fit's, diluted by the scatter",
        format="0.000",
    )


def _chart(sheet: Sheet, depths: Ref, contents: Ref) -> Chart:
    data = sheet.chart_data
    pairs = zip(depths.cells(), contents.cells(), strict=True)
    measured = data.column("Depths with a content", [f'=IF(COUNT({x},{c})=2,{x},"")' for x, c in pairs])
    x = data.column("Depth", [f"=MAX({depths},1)*{step}/30" for step in range(31)])
    fitted = data.column(
        "Fit", [f'=IFERROR(CHLORIDE_CONTENT({each},age,fit_Cs,fit_D,initial_content),"")' for each in x.cells()]
    )
    return Chart(
        "The profile and its fit",
        Axis("Depth (mm)", minimum=0),
        Axis("Chloride (in the unit chosen above)", minimum=0),
        [Series("Measured", depths, contents, "points", gaps=True), Series("Fit", x, fitted, gaps=True)],
        "IF(ISNUMBER(Ccr_mean),Ccr_mean,0)",
        "Mean critical content",
        f"IFERROR(LARGE({measured},fit_points),0)",
        "First depth fitted",
    )
