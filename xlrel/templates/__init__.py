"""The catalogue of template workbooks. `python -m xlrel.templates [NAME ...]` rebuilds workbooks/ from it."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from xlrel.errors import InputError, did_you_mean

if TYPE_CHECKING:
    from xlrel.templates.kit import Book


@dataclass(frozen=True)
class Template:
    """`stored_values` is off for a workbook that must show nothing until the user's own program calculates it."""

    summary: str
    stored_values: bool = True


# Each name is also a module of this package, with a function `build() -> Book`.
TEMPLATES: dict[str, Template] = {
    "quick_check": Template("Any limit state on one page: index, probability and design point"),
    "harbour_chloride": Template("Chloride attack on a harbour structure: cover, concrete and service life"),
    "pier_carbonation": Template("Carbonation of a bridge pier, by KDS 14 20 40 and by probability"),
    "tunnel_chloride": Template("An immersed tunnel: ageing concrete, salt that builds up, and fits to measurements"),
    "deck_corrosion": Template("A bridge deck from the start of corrosion to cracking and loss of strength"),
    "freeze_thaw": Template("Freezing and thawing: a response surface from test runs, and its probability"),
    "fib_design": Template("A new structure by the models of fib Bulletin 34, with Life-365 beside them"),
    "inspection": Template("The remaining life of a standing structure, from cores, surveys and findings"),
    "selftest": Template("Checks every function in your own spreadsheet program: PASS or FAIL", stored_values=False),
}


def build_template(name: str) -> "Book":
    """Lay a template out, without calculating it."""
    if name not in TEMPLATES:
        raise InputError(
            f"There is no template {name}.{did_you_mean(name, TEMPLATES)} The templates are {', '.join(TEMPLATES)}."
        )
    return import_module(f"{__name__}.{name}").build()


def write_template(name: str, path: Path) -> None:
    """Write a template as an .xlsx file with its values stored."""
    book = build_template(name)
    if not TEMPLATES[name].stored_values:
        book.workbook.calculation.fullCalcOnLoad = True
        book.save(path)
        return

    from xlrel.hosts.headless import recalculate

    with TemporaryDirectory() as folder:
        bare = Path(folder) / f"{name}.xlsx"
        book.save(bare)
        recalculate(bare, path)
