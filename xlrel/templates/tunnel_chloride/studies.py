"""What the threshold and the cover do to each wall."""

from xlrel.templates.kit import (
    POSITIVE,
    PROBABILITY,
    TWELVE,
    Axis,
    Book,
    Chart,
    Ref,
    Series,
    between,
    service_life_formula,
)
from xlrel.templates.tunnel_chloride.design import AGE_AXIS, PF_AXIS, Curves, Tables, add_lives
from xlrel.templates.tunnel_chloride.walls import WALLS


def add_sheets(book: Book, tables: Tables, curves: Curves) -> None:
    _add_threshold(book, tables, curves)
    _add_cover(book)


def _add_threshold(book: Book, tables: Tables, curves: Curves) -> None:
    sheet = book.sheet(
        "Threshold",
        "The critical chloride content",
        "Two thresholds from specifications beside the design sheet's. Each is taken as a mean, with the design "
        "sheet's distribution and COV. The first two are by Monte Carlo, which gives 0 where none of its 50,000 "
        "samples fails.",
        TWELVE,
    )
    source = "Korean and Japanese specifications"
    sheet.input("Threshold by volume", "volume_threshold", 1.2, "kg/m³", source, rule=POSITIVE)
    thresholds = sheet.input_row(
        "Thresholds (% binder)",
        "thresholds",
        ["=100*volume_threshold/binder_content", 0.4],
        "The one above, for the binder content of the sheet Mix; and BS 8110's",
        rule=between(0.01, 5),
        format="0.00",
    )
    for letter, wall in zip("ab", WALLS, strict=True):
        sheet.heading(f"Fig. 13 ({letter})  {wall.title}")
        left, right = sheet.split(4)
        own, mean = curves[wall], tables[wall].cell("Ccr")
        names = [f'="Ccr "&FIXED({threshold},2)&" %"' for threshold in (*thresholds.cells(), mean)]
        table = left.table(["Age (years)", *names], own.x.height, ["0.0", *[PROBABILITY] * 3], header_lines=2)
        ages = table.fill(0, [f"={age}" for age in own.x.cells()])
        settings = f'"Ccr.mean",thresholds,"Ccr.cov",{tables[wall].cell("Ccr", "SD")}/{mean}'
        table.array(1, f'=IFERROR(PF_MCS({wall.problem()},{ages},{settings},"samples",50000),"–")', thresholds.width)
        table.fill(3, [f"={pf}" for pf in own.y.cells()])
        lives = [_interpolated_life(ages, table.column(column)) for column in (1, 2)]
        add_lives(left, [*lives, f"=result_{wall.name}_life"])
        series = [Series(table.header.cell(0, column), ages, table.column(column)) for column in (1, 2, 3)]
        right.chart(Chart(f"{wall.title}: three thresholds", AGE_AXIS, PF_AXIS, series, "target_pf"), rows=19)
    sheet.note(
        "The first two lives of each table are interpolated in it, as the index against the logarithm of age. There "
        "are too few samples for that at a target under 0.1 %: enter the threshold on the design sheet instead."
    )


def _interpolated_life(ages: Ref, pf: Ref) -> str:
    """Within about 2 % of SERVICE_LIFE, whose search would double the sheet's time."""
    row = f"MATCH(target_pf,{pf},1)"
    young, old = f"INDEX({ages},{row})", f"INDEX({ages},{row}+1)"
    low, high = f"NORM.S.INV(INDEX({pf},{row}))", f"NORM.S.INV(INDEX({pf},{row}+1))"
    life = f"{young}*({old}/{young})^((NORM.S.INV(target_pf)-{low})/({high}-{low}))"
    return (
        f'=IF(OR(COUNT({pf})<{pf.height},target_pf<0.001),"–",'
        f'IF({pf.cell(0)}>target_pf,"under "&ROUNDUP({ages.cell(0)},0),'
        f'IF({pf.cell(-1)}<=target_pf,"over "&INT({ages.cell(-1)}),IFERROR({life},"–"))))'
    )


def _add_cover(book: Book) -> None:
    sheet = book.sheet(
        "Cover",
        "The cover as drawn and as built",
        "The design sheet has the measured covers. Here the mean is that of the drawings, and then is varied. The SD "
        "stays as measured. By AUTO.",
        TWELVE,
    )
    for wall in WALLS:
        sheet.heading(wall.title)
        name = f"{wall.name}_nominal_cover"
        sheet.input("Cover on the drawings", name, wall.nominal_cover, "mm", "The paper, 5.1", rule=between(10, 300))
        settings = f',"cover.mean",{name}'
        pf = f"=PF_AUTO({wall.problem()},design_life{settings})"
        sheet.value("Probability at the design life", f"{name}_pf", pf, format=PROBABILITY)
        life = service_life_formula(wall.problem(), "target_pf", settings)
        sheet.value("Service life", f"{name}_life", life, "years", format="0")
        sheet.space()
        left, right = sheet.split(3)
        table = left.table(["Mean cover (mm)", "Probability"], 7, ["0.0", PROBABILITY])
        covers = table.steps(0, f"{wall.name}_cover/2", f"1.1*{wall.name}_cover")
        curve = table.array(1, f'=IFERROR(PF_AUTO({wall.problem()},design_life,"cover.mean",{covers}),"–")')
        chart = Chart(
            f"{wall.title} at the design life",
            Axis("Mean cover (mm)"),
            PF_AXIS,
            [Series("Probability", covers, curve, colour=wall.colour)],
            "target_pf",
            x_mark=name,
            x_mark_name="Drawings",
        )
        right.chart(chart, rows=17)
