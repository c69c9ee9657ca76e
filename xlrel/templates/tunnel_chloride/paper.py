"""The paper's published figures beside ours, from its own inputs."""

from xlrel.templates.kit import Book, Check
from xlrel.templates.tunnel_chloride.contents import content_at_means
from xlrel.templates.tunnel_chloride.design import Tables
from xlrel.templates.tunnel_chloride.walls import COLUMNS, INNER, OUTER, WALLS, Wall

_PREFIX = "paper_"
_NOT_FROM_TABLE = "Does not follow from Table 2."
_UNSAFE = "Does not follow from Table 2, and is on the unsafe side of it."


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Paper check",
        "Paper check",
        "Time dependent evaluation of corrosion free life of concrete tunnel structures based on the reliability "
        "theory (in Korean). Journal of the Korea Institute for Structural Maintenance and Inspection 15(3), 2011. "
        "This sheet has its own copy of the paper's inputs, and does not follow the design sheet. The figures "
        "compared are those of the paper's text; its charts were not measured.",
        widths=(38, 10, 11, 10, 10, 11, 36),
    )
    tables = {}
    for wall in WALLS:
        sheet.heading(f"Table 2  {wall.title}")
        tables[wall] = sheet.variables(f"{_PREFIX}{wall.name}_variables", wall.variables, COLUMNS, fixed=True)
    sheet.heading("Figs. 5 to 7  Contents at the mean values (% binder)")
    sheet.checks(_content_checks(tables))
    sheet.note(
        "The equations were illegible in the copy of the paper at hand. Those used here are the usual ones that its "
        "text describes, and they give its three contents for the inner wall to the printed digit."
    )
    sheet.heading("Fig. 8  Content at the outer wall's bar, by Monte Carlo")
    sheet.checks(_scatter_checks())
    sheet.page_break()
    sheet.heading("Figs. 11 and 12  Probability and index at 100 years, and life at 10 %")
    sheet.checks(_probability_checks())
    sheet.note(
        "“Constant” is without time dependence. The inner wall's surface content is then the build-up curve's value at "
        "100 years, with the scatter of a and b: the paper gives only its mean."
    )
    sheet.heading("Fig. 13 and section 5.1  Other thresholds, and the cover as drawn")
    sheet.checks(_threshold_checks())
    sheet.note(
        "The paper does not say what scatter its two lower thresholds have. They are given the COV of Table 2 here, "
        "and the 80 mm cover keeps its SD: both are assumed. Taken as constants, the thresholds fit the inner wall "
        "worse. The lives for these thresholds are by Monte Carlo with 20,000 samples."
    )


def _content_checks(tables: Tables) -> list[Check]:
    def at_bar(wall: Wall, age: int, held_at: int | None = None) -> str:
        return f"={content_at_means(wall, tables, tables[wall].cell('cover'), age, held_at)}"

    def mean(wall: Wall, *names: str) -> str:
        return ",".join(str(tables[wall].cell(name)) for name in names)

    def start(wall: Wall, surface: str) -> str:
        return f"=INITIATION_TIME({mean(wall, 'cover')},{surface},{mean(wall, 'Ccr')},{mean(wall, 'D')}*1E-12)"

    ages = (5, 50, 100)
    surface = f"SURFACE_CHLORIDE({{}},{mean(INNER, 'a', 'b')})"
    # Duhamel's integral as a mean over equal steps of the surface content; the step u came at the age s.
    arrival = "(378^u-1)/3.77"
    mean_since = f"DIFFUSION_MEAN(3.77E-12,0.56,t)-{arrival}/t*DIFFUSION_MEAN(3.77E-12,0.56,{arrival})"
    step = f"CHLORIDE_CONTENT(45.5,t,SURFACE_CHLORIDE(t,0.16,3.77),{mean_since})"
    return [
        Check("Ageing exponent of the mix, by Life-365", 0.56, "=AGEING_LIFE365(100*83/414,100*144/414)", 0.005),
        Check("Inner surface, 5 years", 0.48, f"={surface.format(5)}", 0.005, format="0.000"),
        Check("Inner surface, 100 years", 0.95, f"={surface.format(100)}", 0.005, format="0.000"),
        *(
            Check(f"Inner bar, {age} years", published, at_bar(INNER, age), 0.0005, format="0.0000")
            for age, published in zip(ages, (0.001, 0.057, 0.137), strict=True)
        ),
        Check(
            "Inner bar, 100 years, instantaneous D",
            0.137,
            f'=MCS_STAT("{step}","u=U(0.5,0.288675)",100,"mean")',
            0.0005,
            format="0.000",
            comment="Eq. (4) holds D at its mean up to the age. That gives more chloride, so it is on the safe side.",
        ),
        Check("Outer bar, 100 years", 0.02, at_bar(OUTER, 100), 0.005, format="0.000"),
        *(
            Check(
                f"{wall.name.capitalize()} bar, {age} years, constant",
                published,
                at_bar(wall, age, 100),
                0.005,
                format="0.000",
                comment="One off in the last digit." if published == 0.74 else "",
            )
            for wall, contents in ((INNER, (0.18, 0.64, 0.74)), (OUTER, (0.02, 1.16, 1.62)))
            for age, published in zip(ages, contents, strict=True)
        ),
        Check(
            "Years to the threshold, inner, constant",
            65,
            start(INNER, surface.format(100)),
            0.5,
            format="0.0",
            comment="The curve is flat here: 0.01 % more chloride makes up the six years.",
        ),
        Check("Years to the threshold, outer, constant", 26, start(OUTER, mean(OUTER, "Cs")), 0.5, format="0.0"),
    ]


def _scatter_checks() -> list[Check]:
    def statistic(age: int, name: str) -> str:
        return f'=MCS_STAT("{OUTER.content}",{_PREFIX}outer_variables,{age},"{name}")'

    means, covs = {50: 0.02, 100: 0.08, 150: 0.15, 200: 0.22}, {50: 2.77, 100: 1.9, 150: 1.53, 200: 1.31}
    higher = "Table 2 gives about a fifth less."
    return [
        *(
            Check(
                f"Mean, {age} years (% binder)",
                mean,
                statistic(age, "mean"),
                0.005,
                format="0.000",
                comment=higher if age > 50 else "",
            )
            for age, mean in means.items()
        ),
        *(Check(f"COV, {age} years", cov, statistic(age, "cov"), 0.05, True) for age, cov in covs.items()),
    ]


def _probability(label: str, published: float, arguments: str, comment: str) -> Check:
    return Check(f"{label}: probability (%)", published, f"=100*PF_AUTO({arguments})", 0.02, True, comment=comment)


def _life(label: str, published: float, problem: str, comment: str, settings: str = "") -> Check:
    formula = f"=SERVICE_LIFE({problem},0.1{settings})"
    return Check(f"{label}: life (years)", published, formula, 0.05, True, "0.0", comment)


def _probability_checks() -> list[Check]:
    cases = (
        ("Inner, constant", INNER.constant_problem(100, _PREFIX), 59.5, -0.2, 8, _NOT_FROM_TABLE),
        ("Outer, constant", OUTER.constant_problem(100, _PREFIX), 95.5, -1.5, 12, _NOT_FROM_TABLE),
        ("Inner", INNER.problem(_PREFIX), 2.9, 1.9, 178, _NOT_FROM_TABLE),
        ("Outer", OUTER.problem(_PREFIX), 0.2, 2.8, 283, _UNSAFE),
    )
    checks = []
    for label, problem, percent, index, life, comment in cases:
        remark = "Agrees with Table 2, and not with the paper's 95.5 %, which is −1.7." if index == -1.5 else ""
        checks += [
            _probability(label, percent, f"{problem},100", comment),
            Check(
                f"{label}: index", index, f"=BETA_AUTO({problem},100)", 0.05, comment=remark if index < 0 else comment
            ),
            _life(label, life, problem, comment),
        ]
    return [
        *checks,
        _probability(
            "Outer, from Fig. 8",
            0.2,
            '"Ccr-C","Ccr=LN(0.69,0.3); C=gamma(0.08,0.152)"',
            "The paper's own gamma content (mean 0.08, COV 1.9) gives ten times its probability.",
        ),
    ]


def _threshold_checks() -> list[Check]:
    cases = ((INNER, 0.29, 23.1, 60), (INNER, 0.4, 13.0, 86), (OUTER, 0.29, 2.3, 160), (OUTER, 0.4, 1.12, 192))
    checks = []
    for wall, threshold, percent, life in cases:
        label, problem = f"{wall.name.capitalize()}, Ccr {threshold} %", wall.problem(_PREFIX)
        settings = f',"Ccr.mean",{threshold},"Ccr.cov",0.3/0.69'
        comment = f"The paper is on the {'safe' if wall is INNER else 'unsafe'} side."
        checks += [
            _probability(label, percent, f"{problem},100{settings}", comment),
            _life(label, life, problem, comment, f'{settings},"method","mcs","samples",20000'),
        ]
    drawn = "The paper is on the unsafe side, but the wall still outlasts 100 years."
    return [*checks, _life("Outer, 80 mm cover", 198, OUTER.problem(_PREFIX), drawn, ',"cover.mean",80')]
