"""Tables as people type them give the clean table's answer, or an error, in Calc and with no spreadsheet alike."""

from datetime import date

import pytest

from tests.workbook_files import make_book
from xlrel import XlrelError
from xlrel.hosts.headless import recalculate

# Han (2008): 7 cm of cover after 100 years. The index is from an independent FORM calculation.
INDEX = 1.279732
HEADER = ["Name", "Distribution", "Mean", "COV", "Unit"]
ROWS = [
    ["Ccr", "normal", 1.2, 0.1, "kg/m3"],
    ["Cs", "normal", 13, 0.1, "kg/m3"],
    ["cover", "normal", 7, 0.1, "cm"],
    ["D", "normal", 2e-9, 0.1, "cm2/s"],
]


def table(header=HEADER, **columns):
    """The clean table, with some columns replaced."""
    rows = [
        [columns[key][at] if key in columns else row[HEADER.index(key)] for key in HEADER]
        for at, row in enumerate(ROWS)
    ]
    return [header, *rows]


ACCEPTED = {
    "clean": table(),
    "title_and_gaps": [["Quay wall"], [], HEADER, *ROWS[:2], [], *ROWS[2:]],
    "across": [list(column) for column in zip(*table(), strict=True)],
    "reversed": [row[::-1] for row in table()],
    "dated_notes": [[*HEADER, "Surveyed"], *([*row, date(2024, 5, 1)] for row in ROWS)],
    "korean": table(["변수", "분포", "평균", "변동계수", "단위"], Distribution=["정규분포"] * 4),
    "numbers_as_text": table(Mean=["1,2", "\u00a013 ", "７", "2×10⁻⁹"], COV=["10%", "10 %", "0,1", "0.1"]),
    "short_forms": [["Ccr", "N(1.2, 0.12)"], ["Cs", "N(13; 1,3)"], ["cover", "N(70, 7)"], ["D", "N(2e-13, 2e-14)"]],
    "percent_heading": table([*HEADER[:3], "COV (%)", "Unit"], COV=[10] * 4),
    "other_units": table(Mean=[1.2, 13, 70, 0.2], Unit=["kg/m³", "kg/m^3", "㎜", "1e-12 m²/s"]),
}
REFUSED = {
    "cov_of_10": (table(COV=[10] * 4), "%"),
    "blank_mean": (table(Mean=[1.2, None, 7, 2e-9]), "Cs"),
    "date_for_mean": (table(Mean=[date(2024, 2, 1), 13, 7, 2e-9]), "date"),
    "boolean_for_mean": (table(Mean=[True, 13, 7, 2e-9]), "TRUE"),
    "error_for_cov": (table(COV=[0.1, "=1/0", 0.1, 0.1]), "Passes on"),
    "thousands_or_decimal": (table(Mean=["1,200", 13, 7, 2e-9]), "1,200"),
    "wrong_dimension": (table(Unit=["kg/m3", "kg/m3", "MPa", "cm2/s"]), "MPa"),
    "misspelt": (table(Distribution=["normal", "lognromal", "normal", "normal"]), "lognormal"),
}
CALLS = {
    **{name: f'"chloride",{name}!A1:G9,100' for name in (*ACCEPTED, *REFUSED)},
    "whole_columns": '"chloride",short_forms!A:B,100',
    "blank_age": '"chloride",clean!A1:E5,Z1',
    "date_for_age": '"chloride",clean!A1:E5,dated_notes!F2',
    "skipped_age": '"chloride",clean!A1:E5,,"cover.mean",7',
}
WORDS = {name: words for name, (_, words) in REFUSED.items()}
WORDS |= {"blank_age": "age", "date_for_age": "date", "skipped_age": "age"}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    book = make_book({f"A{row}": f"=BETA_AFOSM({call})" for row, call in enumerate(CALLS.values(), 1)})
    for name, rows in (ACCEPTED | {name: rows for name, (rows, _) in REFUSED.items()}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    path = tmp_path_factory.mktemp("typed") / "typed.xlsx"
    book.save(path)
    return path


@pytest.fixture(scope="module", params=["builtin", pytest.param("libreoffice", marks=pytest.mark.libreoffice)])
def calculation(request, path):
    return recalculate(path) if request.param == "builtin" else request.getfixturevalue("libreoffice").recalculate(path)


def address(name):
    return f"A{list(CALLS).index(name) + 1}"


@pytest.mark.parametrize("name", [*ACCEPTED, "whole_columns"])
def test_an_ordinary_form_gives_the_clean_answer(calculation, name):
    assert calculation.value("S", address(name)) == pytest.approx(INDEX, abs=1e-5)


@pytest.mark.parametrize("name", WORDS)
def test_a_mistake_gives_an_error_value(calculation, name):
    assert isinstance(calculation.value("S", address(name)), XlrelError)


def test_each_mistake_is_named_by_its_cell(path):
    messages = {each.place.address: each.message for each in recalculate(path).failures if each.place.sheet == "S"}
    assert {name: words for name, words in WORDS.items() if words not in messages[address(name)]} == {}
