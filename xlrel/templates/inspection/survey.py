"""The cover survey and the carbonation depths: a distribution for the scatter of each."""

from collections.abc import Sequence
from typing import NamedTuple

from xlrel.templates.inspection.pasting import origin, paste_columns
from xlrel.templates.kit import LABELS, Axis, Book, Chart, Ref, Series, Sheet, at_least, between, one_of

_ROWS, _POINTS, _FEWEST = 1000, 60, 5
_BEST = "best fit"
_FAMILIES = ("normal", "lognormal", "weibull", "gamma", "gumbel")


class Survey(NamedTuple):
    """`key` begins its defined names. `cov` is assumed where there are too few readings to show the scatter."""

    key: str
    sheet: str
    quantity: str
    advice: str
    cov: float
    example: Sequence[float]


# Simulated: normal with mean 50 and SD 8, and lognormal with mean 12 and SD 4.
# fmt: off
_COVERS = (
    35, 43, 46, 40, 38, 50, 57, 48, 44, 53, 56, 48, 54, 58, 48, 43, 53, 52, 59, 40,
    45, 43, 36, 51, 54, 44, 61, 57, 55, 53, 58, 39, 55, 55, 36, 53, 48, 56, 46, 50,
)
_DEPTHS = (
    12.5, 8.5, 14, 11, 13.5, 9.5, 16, 14, 10.5, 14, 17, 20.5, 7, 15, 13, 11, 8, 17, 7.5, 13.5, 17.5, 7, 10.5, 7.5,
)
# fmt: on
_SURVEYS = (
    Survey("cover", "Cover", "Cover", "With no survey, enter the cover of the drawings on the right.", 0.2, _COVERS),
    Survey("depth", "Carbonation", "Carbonated depth", "Leave it empty if carbonation is of no concern.", 0.4, _DEPTHS),
)


def add_sheets(book: Book) -> None:
    for survey in _SURVEYS:
        sheet = book.sheet(
            survey.sheet,
            f"{survey.quantity} over the surface",
            f"Clear the column and paste your own values, in mm: up to {_ROWS:,}, from places of like build and "
            f"exposure. {survey.advice} The first 60 are printed.",
            (18, 2, 24, *[10.5] * 8),
            one_page=True,
        )
        left, right = sheet.split(1, gap=1)
        example = [[reading] for reading in survey.example]
        data = paste_columns(left, f"{survey.key}_readings", [f"{survey.quantity} (mm)"], example, _ROWS).body
        fits = _add_fits(right, survey.key, data)
        adopted = _add_adopted(right, survey, data, fits)
        right.space()
        right.chart(_chart(right, survey, data, adopted), rows=20)


def _add_fits(sheet: Sheet, key: str, data: Ref) -> Ref:
    sheet.heading("Fits, the most likely first")
    sheet.value("Readings", f"{key}_count", f"=COUNTA({data})")
    # Text goes to FIT_DISTRIBUTION, which reads or refuses it, where AVERAGE would pass over it.
    can_fit = f"OR({key}_count>COUNT({data}),AND({key}_count>={_FEWEST},MAX({data})>MIN({data})))"
    formats = [LABELS, "0.00", "0.00", *["0.000"] * 5, "0"]
    table = sheet.function_table(f'=IF({can_fit},FIT_DISTRIBUTION({data}),"–")', len(_FAMILIES), formats, 2)
    sheet.note(
        f'=IF(ISERROR({table.cell(0, 0)}),"There is no fit: look for words among the readings. Type =XLREL_MESSAGES() '
        'in an empty cell to see the cause.","Passes counts the four tests that do not reject the fit at 5 %. A fit '
        f"needs {_FEWEST} readings that are not all alike. Judge the fit by the chart as well."
        '")',
        lines=2,
    )
    return table.body


def _add_adopted(sheet: Sheet, survey: Survey, data: Ref, fits: Ref) -> Ref:
    """Returns a variables table of one row, named x."""
    key = survey.key
    sheet.heading("The distribution that the assessment uses")
    family = "Or pick one of the five"
    sheet.input("Distribution", f"{key}_family", _BEST, "(list)", family, rule=one_of(_BEST, *_FAMILIES))
    sheet.input("Mean, with no readings", f"{key}_assumed", None, "mm", "Your own estimate", rule=at_least(0))
    assumed = "Example. The readings' own SD is used if it is larger."
    sheet.input("COV, with no fit", f"{key}_assumed_cov", survey.cov, "", assumed, rule=between(0, 2))
    sheet.space()
    no_fit = f'{fits.cell(0, 0)}="–"'
    row = f'IF({key}_family="{_BEST}",1,MATCH({key}_family,{fits.columns(0)},0))'
    mean = f'IF({key}_count>0,AVERAGE({data}),IF({key}_assumed="","",{key}_assumed))'
    sd = f'IF({key}_mean="","",MAX({key}_assumed_cov*{key}_mean,IF({key}_count>1,STDEV.S({data}),0)))'
    table = sheet.table(["Name", "Distribution", "Mean", "SD"], 1, [LABELS, "General", "0.00", "0.00"])
    table.fill(0, ["x"])
    for column, (name, unfitted) in enumerate((("distribution", '"lognormal"'), ("mean", mean), ("sd", sd)), 1):
        cell = table.fill(column, [f"=IF({no_fit},{unfitted},INDEX({fits},{row},{column}))"])
        sheet.canvas.name(f"{key}_{name}", cell)
    source = sheet.note(
        f'=IFERROR(IF({key}_mean="","No data",IF({key}_count=0,"Assumed: no readings",IF({no_fit},'
        f'{key}_count&" reading(s), with no fit","Fit to "&{key}_count'
        f'&IF({key}_count>COUNT({data})," cells, some text"," readings")'
        f'&IF(INDEX({fits},{row},9)<2,", weak","")&{origin(f"{key}_readings")}))),'
        f'"No fit: see sheet {survey.sheet}")'
    )
    sheet.canvas.name(f"{key}_source", source)
    return table.whole


def _chart(sheet: Sheet, survey: Survey, readings: Ref, adopted: Ref) -> Chart:
    data, key = sheet.chart_data, survey.key
    count = data.column("Numbers", [f"=COUNT({readings})"])
    # Even steps through the ranks: every reading of a small survey, and a fair share of a large one.
    ranks = data.column("Rank", [f"=1+ROUND(({count}-1)*{step}/{_POINTS - 1},0)" for step in range(_POINTS)])
    values = data.column("Reading", [f"=IF({count}=0,0,SMALL({readings},{rank}))" for rank in ranks.cells()])
    shares = data.column("Share", [f"=IF({count}=0,0,({rank}-0.5)/{count})" for rank in ranks.cells()])
    x = data.column("Value", [f"=IFERROR(MAX(0,{key}_mean+{key}_sd*{step}/5),0)" for step in range(-15, 18)])
    # With t for the value, the probability of x - t <= 0 is the distribution function, and AFOSM is exact.
    curve = sheet.canvas.array(sheet.canvas.hidden_columns(1, x.height), f'=IFERROR(PF_AFOSM("x-t",{adopted},{x}),"")')
    return Chart(
        "The readings and their distribution",
        Axis(f"{survey.quantity} (mm)"),
        Axis("Share at or below (%)", "0%", minimum=0, maximum=1),
        [Series("Readings", values, shares, "points"), Series("Distribution used", x, curve, gaps=True)],
    )
