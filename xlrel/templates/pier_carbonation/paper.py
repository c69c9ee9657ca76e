"""The paper's published figures beside ours, from its own inputs."""

from math import sqrt
from statistics import NormalDist

from xlrel.templates.kit import Book, Check, Ref, Sheet, Variable, computed_cells
from xlrel.templates.pier_carbonation.studies import CASES

_PAPER = '"carbonation",paper_variables'
_PAPER_SAMPLES = 10_000
_VARIABLES = (
    Variable("Cover", "cover", "normal", 70, 0.2, unit="mm", source="Table 4: also 80 mm, COV 0.05 and 0.1"),
    Variable("Diffusion coefficient of CO₂", "D", "normal", 2.7, 0.1, unit="1e-8 m2/s", source="Table 4"),
    Variable("CO₂ that the concrete binds", "a", "normal", 44.8, 0.1, unit="kg/m3", source="Table 4"),
    Variable("CO₂ in the air", "CO2", "normal", 751, 0.018, unit="1e-6 kg/m3", source="Table 4"),
)
_CODE_LIVES = {
    70: (72.9, 66.7, 43.1, 39.5, 28.5, 26.1, 16.9, 15.4),
    80: (99.2, 90.8, 58.7, 53.7, 38.8, 35.5, 22.9, 20.9),
}
_LIVES = {(70, 0.05): 137, (70, 0.1): 123, (70, 0.2): 91, (80, 0.05): 179, (80, 0.1): 161, (80, 0.2): 120}
# By cover and COV, from case 1 on, as far as the paper gives them.
_INDICES = {
    (70, 0.1): (3.19, 3.54),
    (70, 0.2): (1.66, 1.82, 2.45, 2.52, 2.90, 3.01, 3.35, 3.43),
    (80, 0.1): (2.89, 3.13),
    (80, 0.2): (1.61, 1.76, 2.36, 2.48, 2.91, 3.01, 3.23, 3.24),
}
_LIFE_COMMENTS = {(70, 0.2): "The paper's sampling error is about 1 year."}


def add_sheet(book: Book) -> None:
    sheet = book.sheet(
        "Paper check",
        "Paper check",
        "Kim, Y.-S. and Kwon, S.-J. (2021). Service life variation for RC structure under carbonation considering "
        "Korean design standard and design cover depth (in Korean). This sheet has its own copy of the paper's inputs, "
        "and does not follow the design sheet.",
        widths=(34, 10, 11, 10, 10, 11, 36),
        one_page=True,
    )
    rate = _add_inputs(sheet)
    sheet.heading("Table 5  Life by the code check (years)")
    sheet.checks(
        [
            Check(
                f"{cover} mm, case {case}",
                life,
                f"=CARBONATION_LIFE_KDS({cover},{rate},{facing},{material},{prediction},10)",
                0.1,
                comment=f"beta_e {facing:.1f}, gamma_c {material:.1f}, gamma_ab {prediction}",
            )
            for cover, lives in _CODE_LIVES.items()
            for case, (life, (facing, material, prediction)) in enumerate(zip(lives, CASES, strict=True), 1)
        ]
    )
    _add_lives(sheet)
    _add_indices(sheet)


def _add_inputs(sheet: Sheet) -> Ref:
    sheet.heading("Tables 2 to 4  The paper's inputs")
    sheet.text(
        "The mix (Table 2), in kg/m³: water 180, cement 180, slag 120, sand 724, gravel 1,044. Water/binder 60 %."
        "\nThe code's factors (Table 3): c_k 10 mm; beta_e 1.0 or 1.6; gamma_c 1.0 or 1.3; gamma_ab 1.1 or 1.15."
    )
    variables = sheet.variables("paper_variables", _VARIABLES, fixed=True)
    diffusion, air, binding = (variables.cell(name) for name in ("D", "CO2", "a"))
    rate = sheet.value(
        "Carbonation rate, alpha_k",
        "",
        f"=CARBONATION_DEPTH(1,{diffusion}*1E-08,{air}/1000000,{binding})",
        "mm/√year",
        "From eq. (7). Eq. (8) is misprinted: D/a belongs under the root.",
        format="0.000",
    )
    sheet.space()
    sheet.checks(
        [
            Check(
                "406.1 ppm of CO₂ (10⁻⁶ kg/m³)",
                751,
                "=1000000*CO2_DENSITY(406.1,17)",
                0.5,
                format="0.0",
                comment="17 °C is inferred, not stated.",
            ),
            Check(
                "CO₂ bound, a (kg/m³)",
                44.8,
                "=CO2_BINDING(180,0.65)",
                0.05,
                comment="Hydration of 0.65 is inferred, not stated.",
            ),
        ]
    )
    return rate


def _add_lives(sheet: Sheet) -> None:
    sheet.heading("Figs. 8 and 9  Life at a probability of 10 % (years), by AUTO")
    verdicts = sheet.checks(
        [
            Check(
                f"{cover} mm, COV {cov}",
                life,
                f'=SERVICE_LIFE({_PAPER},0.1,"cover.mean",{cover},"cover.cov",{cov})',
                0.015,
                relative=True,
                format="0.0",
                comment=_LIFE_COMMENTS.get((cover, cov), ""),
            )
            for (cover, cov), life in _LIVES.items()
        ]
    )
    lives = computed_cells(verdicts)
    sheet.space()
    sheet.checks(
        [
            Check(
                "Life at 80 mm over that at 70 mm",
                1.36,
                f"={lives.cell(4)}/{lives.cell(1)}",
                0.01,
                format="0.0%",
                comment="The text's 135 to 136 % is the code check's ratio. Its own lives give 131 to 132 %.",
            )
        ]
    )


def _add_indices(sheet: Sheet) -> None:
    sheet.heading("Table 6  Index at the code's life, by AUTO")
    sheet.note(
        "The paper drew 10,000 samples, so an index above 3 rests on about a dozen failures or fewer. Each tolerance "
        "is two standard errors of its sampling. It leaves the highest indices blank: the sheet Indices fills them in."
    )
    sheet.checks(
        [
            Check(
                f"{cover} mm, COV {cov}, case {case} ({age} years)",
                index,
                f'=BETA_AUTO({_PAPER},{age},"cover.mean",{cover},"cover.cov",{cov})',
                round(2 * _sampling_error(index), 2),
            )
            for (cover, cov), indices in _INDICES.items()
            for case, (index, age) in enumerate(zip(indices, _CODE_LIVES[cover], strict=False), 1)
        ]
    )


def _sampling_error(index: float) -> float:
    """The standard error of an index found from the paper's number of samples."""
    pf = NormalDist().cdf(-index)
    return sqrt(pf * (1 - pf) / _PAPER_SAMPLES) / NormalDist().pdf(index)
