"""The paper's published figures beside ours, from its own inputs and those that had to be assumed."""

from xlrel.templates.deck_corrosion.limit_state import VARIABLES, add_fixed_copy
from xlrel.templates.deck_corrosion.stages import BOTH, FLUX, SALT
from xlrel.templates.kit import Book, Check, Ref, computed_cells

_PAPER = "paper_limit_state,paper_variables"


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Paper check",
        "Paper check",
        "Cha, C.-J., Park, M.-Y. and Cho, H.-N. (2005). A study on the relation of rebar corrosion rate and the "
        "strength reliability index of RC slab decks having chloride contamination (in Korean). This sheet has its "
        "own copy of the inputs and the limit state, and does not follow the design sheet.",
        widths=(38, 10, 11, 10, 10, 11, 36),
    )
    sheet.text(
        "The paper's results cannot be derived from it. It omits the span, the bars, D, the flux W, the corrosion rate "
        "and the law of cracking. The rows below show how far usual values for those lead from its figures."
    )
    sheet.heading("Table 4 and section 5.1, with what is assumed")
    sheet.variables("paper_variables", [*VARIABLES, FLUX], fixed=True)
    sheet.note(
        "The paper's N/m² and N/m³ of chloride are read as tenths of kg/m³, and its N/m² of strength as MPa. Table 4 "
        "also lists a humidity (normal, mean 0.75, COV 0.05), which enters none of its equations. W is in kg/(m² s)."
    )
    sheet.heading("The limit state")
    add_fixed_copy(sheet, "paper_")
    sheet.page_break()
    sheet.heading("Table 5 and Fig. 5  Ages (years)")
    ages = computed_cells(sheet.checks(_age_checks()))
    sheet.space()
    sheet.checks(_ratio_checks(ages))
    sheet.note(
        "The paper's ages are means, with COVs of 0.24 to 0.40. No mean exists, as some draws of its own Table 4 never "
        "corrode, so medians are computed."
    )
    sheet.heading("Table 6  Indices")
    sheet.checks(_index_checks())
    sheet.heading("Table 6  Grades, numbered from 1 for A to 4 for E")
    sheet.checks(_grade_checks())


def _age_checks() -> list[Check]:
    cases = (
        ("Initiation", "initiation", 50, 11.1, "D is assumed. One about twice as large gives the paper's age."),
        ("Initiation", "initiation", 60, 13.6, "D is assumed."),
        ("Cracking", "cracking", 50, 14.01, "D, the current and the law of cracking are assumed."),
        ("Cracking", "cracking", 60, 16.04, "As above."),
    )
    return [
        Check(
            f"{label}, {cover} mm",
            published,
            f'=MCS_STAT(paper_{quantity},paper_variables,0,0.5,"cover.mean",{cover})',
            0.05,
            True,
            comment=comment,
        )
        for label, quantity, cover, published, comment in cases
    ]


def _ratio_checks(ages: Ref) -> list[Check]:
    def median(content: str) -> str:
        return f'SERVICE_LIFE("Ccr-{content}",paper_variables,0.5)'

    start, start_at_60, crack, _ = ages.cells()
    return [
        Check(
            "Initiation at 60 mm over that at 50 mm",
            "=13.6/11.1",
            f"={start_at_60}/{start}",
            0.01,
            comment="By the paper's own eq. (2) it is (60/50)² = 1.44, whatever D is.",
        ),
        Check(
            "Years from initiation to cracking, 50 mm",
            "=14.01-11.1",
            f"={crack}-{start}",
            0.05,
            True,
            comment="Near, but it rests on the assumed current.",
        ),
        Check(
            "How many times sooner with sea air too",
            1.75,
            f"={median(SALT)}/{median(BOTH)}",
            0.25,
            comment="The paper says 1.5 to 2, with bending cracks as well. W is only an example.",
        ),
        Check(
            "Decks that never corrode (%)",
            None,
            '=100*PF_AUTO("Cs-Ccr",paper_variables)',
            0,
            comment="Cs is below Ccr. From Table 4 alone.",
        ),
    ]


def _index_checks() -> list[Check]:
    def required(age: int, unknown: str, index: float, method: str) -> str:
        return f'=REQUIRED_VALUE({_PAPER},{age},"{unknown}",NORM.S.DIST(-{index},TRUE),"method","{method}")'

    return [
        Check(
            "Spacing for 3.4348 when new (mm)",
            None,
            required(0, "spacing", 3.4348, "afosm"),
            0,
            format="0.0",
            comment="Solved here by AFOSM, and typed into the inputs.",
        ),
        Check(
            "Index when new, by AFOSM",
            3.4348,
            f"=BETA_AFOSM({_PAPER},0)",
            0.005,
            format="0.0000",
            comment="No confirmation: the spacing was chosen to give this.",
        ),
        Check(
            "Index at cracking, 14.01 years",
            3.1701,
            f"=BETA_AUTO({_PAPER},14.01)",
            0.05,
            comment="At the assumed current little steel is lost by then.",
        ),
        Check("Index at 20 years", 1.4, f"=BETA_AUTO({_PAPER},20)", 0.05, comment="Needs the current of the next row."),
        Check(
            "Current for 1.4 at 20 years (µA/cm²)",
            None,
            required(20, "icorr", 1.4, "auto"),
            0,
            format="0.0",
            comment="Over twelve times that assumed. It would crack the cover in months, not the paper's 2.9 years.",
        ),
    ]


def _grade_checks() -> list[Check]:
    def number(grade: str) -> str:
        return f'=IF({grade}="E",4,IF({grade}="D",3,IF({grade}="B-C",2,1)))'

    return [
        Check("At 20 years, from the paper's ages", 4, number("CORROSION_GRADE(20,11.1,14.01)"), 0, format="0"),
        Check("For 1.4, from the paper's indices", 4, number("GRADE_FROM_BETA(1.4,3.4348,3.1701)"), 0, format="0"),
    ]
