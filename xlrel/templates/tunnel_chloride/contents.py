"""The chloride content itself: profiles at the mean values, and its scatter at the bar."""

from xlrel.templates.kit import TWELVE, Axis, Book, Chart, Ref, Series, Sheet, between
from xlrel.templates.tunnel_chloride.design import AGE_AXIS, Tables
from xlrel.templates.tunnel_chloride.walls import INNER, OUTER, WALLS, Wall

_CONTENT = "Chloride content (% binder)"
_AGE = between(0.1, 1000)
_SHARES_OF_LIFE = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 1.75, 2)
_BINS = 16
_SMALL_OR_LARGE = "[<0.001]0.0E+00;[<1000]0.000;0.0E+00"
_SAMPLES = 50_000


def content_at_means(wall: Wall, table: Tables, depth: object, age: object, held_at: object = None) -> str:
    """Without time dependence if `held_at` is given: the age whose surface content the inner wall has throughout."""
    mean = table[wall].cell
    diffusion = f"{mean('D')}*1E-12"
    if held_at is None:
        diffusion = f"DIFFUSION_MEAN({diffusion},{mean('m')},{age})"
        if wall is INNER:
            return f"CHLORIDE_BUILDUP({depth},{age},{diffusion},{mean('a')},{mean('b')})"
    surface = f"SURFACE_CHLORIDE({held_at},{mean('a')},{mean('b')})" if wall is INNER else mean("Cs")
    return f"CHLORIDE_CONTENT({depth},{age},{surface},{diffusion})"


def add_sheets(book: Book, tables: Tables) -> None:
    sheet = book.sheet(
        "Profiles",
        "Chloride contents at the mean values",
        "In % of binder. Solid lines have time dependence. Dashed lines, headed “constant”, do not: see the sheet Age.",
        (8.4,) * 15,
    )
    shares = ["=design_life/20", "=design_life/2", "=design_life"]
    ages = sheet.input_row("Ages (years)", "profile_ages", shares, "The paper: 5, 50 and 100", rule=_AGE)
    for figure, wall in enumerate(WALLS, 5):
        sheet.heading(f"Fig. {figure}  Profiles in the {wall.name} wall")
        _add_profiles(sheet, wall, tables, ages)
    sheet.heading("Fig. 7  Content at the bar")
    _add_content_at_bar(sheet, tables)

    method = f"With time dependence, by Monte Carlo with {_SAMPLES:,} samples. Contents are in % of binder."
    _add_histograms(book.sheet("Histograms", "Fig. 8  The content at the outer wall's bar", method, TWELVE))
    _add_moments(book.sheet("Scatter", "Fig. 9  Mean, SD and COV of the content at the bar", method, TWELVE))


def _add_profiles(sheet: Sheet, wall: Wall, tables: Tables, ages: Ref) -> None:
    left, right = sheet.split(7)
    names = [f'=ROUND({age},1)&" years{kind}"' for kind in ("", ", constant") for age in ages.cells()]
    table = left.table(["Depth (mm)", *names], 16, ["0.0", *["0.000"] * 6], header_lines=3)
    cover = f"{wall.name}_cover"
    depths = table.steps(0, 0, f"1.25*{cover}")
    table.array(1, f"={content_at_means(wall, tables, depths, 'profile_ages')}", 3)
    table.array(4, f"={content_at_means(wall, tables, depths, 'profile_ages', 'design_life')}", 3)
    series = [
        Series(table.header.cell(0, at + 1), depths, table.column(at + 1), "dashed" if at > 2 else "line", at % 3)
        for at in range(6)
    ]
    axes = Axis("Depth (mm)", minimum=0), Axis(_CONTENT, minimum=0)
    right.chart(Chart(wall.title, *axes, series, f"{wall.name}_Ccr", "Threshold", cover, "Cover"), rows=19)


def _add_content_at_bar(sheet: Sheet, tables: Tables) -> None:
    left, right = sheet.split(5)
    cases = [(wall, held_at) for held_at in (None, "design_life") for wall in WALLS]
    names = [f"{wall.title}{', constant' if held_at else ''}" for wall, held_at in cases]
    table = left.table(["Age (years)", *names], len(_SHARES_OF_LIFE), ["0.0", *["0.000"] * 4])
    ages = table.fill(0, [f"={share}*design_life" for share in _SHARES_OF_LIFE])
    series = []
    for column, ((wall, held_at), name) in enumerate(zip(cases, names, strict=True), 1):
        contents = table.array(column, f"={content_at_means(wall, tables, f'{wall.name}_cover', ages, held_at)}")
        series.append(Series(name, ages, contents, "dashed" if held_at else "line", wall.colour))
    axis = Axis(_CONTENT, minimum=0)
    right.chart(Chart("Content at the bar", AGE_AXIS, axis, series, "MIN(inner_Ccr,outer_Ccr)", "Threshold"), rows=19)


def _statistic(wall: Wall, ages: Ref, statistic: str) -> str:
    return f'=MCS_STAT("{wall.content}",{wall.name}_variables,{ages},"{statistic}","samples",{_SAMPLES})'


def _add_moments(sheet: Sheet) -> None:
    sheet.space()
    headers = [f"{wall.title}, {moment}" for wall in WALLS for moment in ("mean", "SD", "COV")]
    table = sheet.table(["Age (years)", *headers], 8, ["0.0", *["0.000", "0.000", "0.00"] * 2])
    ages = table.steps(0, "design_life/4", "2*design_life")
    contents, covs = [], []
    for first, wall in zip((1, 4), WALLS, strict=True):
        means = table.array(first, _statistic(wall, ages, "mean"))
        sds = table.array(first + 1, _statistic(wall, ages, "sd"))
        pairs = zip(means.cells(), sds.cells(), strict=True)
        cov = table.fill(first + 2, [f'=IF({mean}>0,{sd}/{mean},"–")' for mean, sd in pairs])
        contents += [
            Series(f"{wall.title}, mean", ages, means, colour=wall.colour),
            Series(f"{wall.title}, SD", ages, sds, "dotted", wall.colour),
        ]
        covs.append(Series(wall.title, ages, cov, colour=wall.colour, gaps=True))
    sheet.space()
    left, right = sheet.split(6)
    left.chart(Chart("Mean and SD at the bar", AGE_AXIS, Axis(_CONTENT, minimum=0), contents))
    right.chart(Chart("COV at the bar", AGE_AXIS, Axis("COV (–)", minimum=0), covs))


def _add_histograms(sheet: Sheet) -> None:
    sheet.note(
        "The gamma distribution has the sample's mean and SD, and its density is averaged over each bin. It is for "
        "comparison only: no probability in this workbook rests on it."
    )
    shares = [f"={share}*design_life" for share in (0.5, 1, 1.5, 2)]
    ages = sheet.input_row("Ages (years)", "histogram_ages", shares, "The paper: 50, 100, 150 and 200", rule=_AGE)
    sheet.space()
    moments = sheet.table(["", *(f'=ROUND({age},1)&" years"' for age in ages.cells())], 2, "0.000")
    moments.fill(0, ["Mean", "SD"])
    for row, statistic in enumerate(("mean", "sd")):
        sheet.canvas.array(moments.body.rows(row).columns(1, 4), _statistic(OUTER, ages, statistic))
    sheet.space()
    table = sheet.table(["Content", "Sampled density", "Gamma density"] * 4, _BINS, _SMALL_OR_LARGE)
    sheet.space()
    charts = []
    for at, age in enumerate(ages.cells()):
        found = sheet.canvas.hidden_columns(2, _BINS + 1)
        arguments = f'"{OUTER.content}",outer_variables,{age},"bins",{_BINS},"samples",{_SAMPLES}'
        sheet.canvas.array(found, f'=IFERROR(MCS_HISTOGRAM({arguments}),"–")')
        middles, densities = (
            table.fill(3 * at + column, [f"={cell}" for cell in found.columns(column).cells()[1:]]) for column in (0, 1)
        )
        width = f"({middles.cell(1)}-{middles.cell(0)})"
        mean, sd = moments.cell(0, at + 1), moments.cell(1, at + 1)
        gamma = table.fill(3 * at + 2, [_gamma_density(middle, width, mean, sd) for middle in middles.cells()])
        sheet.canvas.write(table.header.cell(0, 3 * at), f'="Content at "&ROUND({age},1)&" years"')
        sampled = Series(f'="Sampled, "&ROUND({age},1)&" years"', middles, densities, "points")
        axes = Axis(_CONTENT, minimum=0), Axis("Density (per % binder)", log=True)
        charts.append(Chart(f"Fig. 8 ({'abcd'[at]})", *axes, [sampled, Series("Gamma", middles, gamma)]))
    for pair in (charts[:2], charts[2:]):
        for pane, chart in zip(sheet.split(6), pair, strict=True):
            pane.chart(chart, rows=17)


def _gamma_density(middle: Ref, width: str, mean: Ref, sd: Ref) -> str:
    def below(side: str) -> str:
        # The function is so steep at 0 that rounding noise in the first edge would show.
        edge = f"MAX(ROUND({middle}/{width}{side}0.5,6),0)*{width}"
        return f"GAMMA.DIST({edge},({mean}/{sd})^2,{sd}^2/{mean},TRUE)"

    return f'=IFERROR(({below("+")}-{below("-")})/{width},"–")'
