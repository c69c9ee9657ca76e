"""The paper's published figures beside ours, from its own inputs."""

from xlrel.templates.kit import SCIENTIFIC, Book, Check, Sheet, Table, Variable

_PAPER = '"chloride",paper_variables'
_VARIABLES = (
    Variable("Critical chloride content", "Ccr", "normal", 1.2, 0.1, unit="kg/m3", source="Section 3.2"),
    Variable("Surface chloride content", "Cs", "normal", 13, 0.1, unit="kg/m3", source="Section 3.2"),
    Variable("Cover", "cover", "normal", 7, 0.1, unit="cm", source="Section 3.2: 5 to 12 cm"),
    Variable("Diffusion coefficient", "D", "normal", 2e-9, 0.1, unit="cm2/s", source="Section 3.2", format=SCIENTIFIC),
)


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Paper check",
        "Paper check",
        "Han, S.-H. (2008). Reliability analysis of chloride ion penetration based on Level II method for marine "
        "concrete structure (in Korean). This sheet has its own copy of the paper's inputs, and does not follow the "
        "design sheet. The figures compared are those of the paper's text; its charts were not measured.",
        widths=(36, 10, 11, 10, 10, 10, 35),
    )
    sheet.heading("The paper's inputs")
    sheet.variables("paper_variables", _VARIABLES, fixed=True)
    sheet.heading("Least mean cover for a probability of 10 % (cm), by AFOSM")
    sheet.checks(_cover_checks())
    sheet.heading("Diffusion coefficient at 65 years (10⁻⁹ cm²/s)")
    sheet.checks(_diffusion_checks())
    sheet.heading("The methods, at 100 years unless stated")
    sheet.checks(_method_checks(_add_method_table(sheet)))
    sheet.heading("Misprints")
    sheet.text(
        "Eq. (19) gives 10^(−12.06 + 2.4 w/cm) as the mean up to 28 days. The paper's examples follow only if it is "
        "the value at 28 days, to be divided by 1 − n, and if D stops falling at 30 years, which it does not state."
    )
    sheet.text("Eq. (33), the derivative with respect to D, lacks a factor of the mean of D. It is not used here.")


def _required(age: int, unknown: str, settings: str = "") -> str:
    return f'REQUIRED_VALUE({_PAPER},{age},"{unknown}",0.1,"method","afosm"{settings})'


def _cover_checks() -> list[Check]:
    covers = (
        ("Fig. 4: 65 years, cover COV 0.1", 5.6, 65, ""),
        ("Fig. 4: 65 years, cover COV 0.3", 7.9, 65, ',"cover.cov",0.3'),
        ("Fig. 4: 100 years, cover COV 0.1", 7.0, 100, ""),
        ("Fig. 4: 100 years, cover COV 0.3", 9.8, 100, ',"cover.cov",0.3'),
        ("Fig. 8: Cs 20 kg/m³, COV 0.1", 7.8, 100, ',"Cs.mean",20'),
        ("Fig. 8: Cs 13 kg/m³, COV 1.0", 7.8, 100, ',"Cs.cov",1'),
    )
    tested = _required(100, "cover", ',"Ccr.mean",3.96,"Ccr.cov",0.61')
    return [
        *(Check(label, cover, f"={_required(age, 'cover', settings)}", 0.05) for label, cover, age, settings in covers),
        Check(
            "Fig. 7: cover saved by Ccr 3.96 kg/m³",
            0.45,
            f"={_required(100, 'cover')}-{tested}",
            0.05,
            comment="The paper says 0.4 to 0.5 cm.",
        ),
    ]


def _diffusion_checks() -> list[Check]:
    def largest(cov: float) -> str:
        settings = f',"cover.mean",8,"D.cov",{cov}'
        return f"=1E+9*{_required(65, 'D', settings)}"

    def mix(ratio: float, fly_ash: int) -> str:
        return f"=1E+13*DIFFUSION_MEAN(DIFFUSION_LIFE365({ratio}),AGEING_LIFE365({fly_ash}),65,30)"

    return [
        Check("Fig. 6: largest D, 8 cm, COV 0.1", 4.0, largest(0.1), 0.05),
        Check("Fig. 6: largest D, 8 cm, COV 0.6", 2.8, largest(0.6), 0.05, comment="Agrees only if rounded down."),
        Check("Fig. 5: w/b 0.35, 40 % fly ash", 4.0, mix(0.35, 40), 0.05, True, comment="Given as about meeting 4.0."),
        Check("Fig. 5: w/b 0.40, 50 % fly ash", 4.0, mix(0.4, 50), 0, at_most=True, comment="Given as meeting 4.0."),
        Check("Fig. 5: w/b 0.35, 50 % fly ash", 2.8, mix(0.35, 50), 0.05, True, comment="Given as about meeting 2.8."),
        Check(
            "Fig. 5: the first mix, by eq. (19) as printed",
            4.0,
            f"={mix(0.35, 40)[1:]}*(1-AGEING_LIFE365(40))",
            0.05,
            True,
            comment="Eq. (19) is misprinted: see below.",
        ),
    ]


def _add_method_table(sheet: Sheet) -> Table:
    headers = ["Mean cover (cm)", "MVFOSM (%)", "AFOSM (%)", "MCS, 10⁶ samples (%)", "AFOSM − MCS", "MCS − MVFOSM"]
    table = sheet.table(headers, 5, ["0.0", *["0.00"] * 5])
    covers = table.fill(0, [5.5, 6, 6.5, 7, 7.5])
    for column, (method, settings) in enumerate((("MVFOSM", ""), ("AFOSM", ""), ("MCS", ',"samples",1000000')), 1):
        table.array(column, f'=100*PF_{method}({_PAPER},100,"cover.mean",{covers}{settings})')
    table.fill(4, lambda row: f"={table.cell(row, 2)}-{table.cell(row, 3)}")
    table.fill(5, lambda row: f"={table.cell(row, 3)}-{table.cell(row, 1)}")
    sheet.space()
    return table


def _method_checks(gaps: Table) -> list[Check]:
    return [
        Check(
            "Index at 7.0 cm",
            1.28,
            f"=BETA_AFOSM({_PAPER},100)",
            0.005,
            format="0.000",
            comment="The paper's index for 10 %.",
        ),
        Check(
            "Fig. 1: the index's error after 7 steps",
            0,
            f"=VLOOKUP(7,AFOSM_STEPS({_PAPER},30),2,TRUE)-BETA_AFOSM({_PAPER},30)",
            0.01,
            format="0.000",
            comment="At 30 years, the slowest. The paper says it settles in fewer than 8 steps.",
        ),
        Check(
            "Fig. 2: AFOSM − MCS at 7 cm (points)",
            0.1,
            f"={gaps.cell(3, 4)}",
            0,
            at_most=True,
            comment="The paper says under 0.1 %. The gap is AFOSM's own error, as the limit state is curved.",
        ),
        Check(
            "Fig. 2: AFOSM − MCS, largest (points)",
            0.1,
            f"=MAX({gaps.column(4)})",
            0,
            at_most=True,
            comment="Widest near a probability of 50 %, and on the safe side.",
        ),
        Check(
            "Fig. 2: MCS − MVFOSM, largest (points)",
            7.5,
            f"=MAX({gaps.column(5)})",
            2.5,
            comment="The paper says 5 to 10 %. The gap is a little smaller, but nearly halves the probability at 7 cm.",
        ),
    ]
