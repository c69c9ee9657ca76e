"""Drives LibreOffice as a user's own would run: the add-in installed, and the workbook opened as it is.

`python -m tests.libreoffice BOOK FOLDER` draws every page of a workbook as a PNG file.
"""

import subprocess
import sys
from pathlib import Path

from xlrel.hosts import calc
from xlrel.hosts.calc import office
from xlrel.hosts.headless.calculation import Calculation, Outcome
from xlrel.hosts.headless.workbook import read_workbook

SECONDS = 150


def stored(path):
    """The values that a file holds, to be looked up like those of a recalculation."""
    book = read_workbook(path)
    outcomes = {
        place: Outcome(formula.area, [book.values.get(cell, "") for cell in formula.area.places()], [])
        for place, formula in book.formulas.items()
    }
    return Calculation.of(book, outcomes)


class Calc:
    def __init__(self, profile):
        self.profile = profile
        calc.install(profile)

    def save(self, path, kind="xlsx"):
        """Open, recalculate and save a workbook. Gives the new file."""
        return office.convert(path, kind, path.parent / "from_calc", self.profile, seconds=SECONDS)

    def recalculate(self, path):
        return stored(self.save(path))

    def render(self, path, folder, dots_per_inch=90):
        """A picture of each page, after recalculating."""
        pdf = office.convert(path, "pdf", folder, self.profile, seconds=SECONDS)
        subprocess.run(["pdftoppm", "-r", str(dots_per_inch), "-png", pdf, folder / path.stem], check=True)
        return sorted(folder.glob(f"{path.stem}-*.png"))


if __name__ == "__main__":
    with office.temporary_profile() as temporary:
        print(*Calc(temporary).render(Path(sys.argv[1]), Path(sys.argv[2])), sep="\n")
