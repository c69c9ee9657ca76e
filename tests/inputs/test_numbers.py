import datetime
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlrel.errors import CellError, InputError
from xlrel.inputs.numbers import is_blank, read_number

FORMS = {
    45.5: [
        "45.5",
        " 45,5\u00a0",
        "+45.50",
        "４５．５",
        "'45.5",
        "4.55E+01",
        "4,550E+01",
        "\u200e45.5\n",
        Decimal("45.5"),
    ],
    7: [7, np.int64(7), np.float32(7), "7.", "007", "7,0"],
    0.123: ["0,123", ".123", ",123", "12.3%", "12,3 %", "１２．３％", "123‰"],
    1234.5: ["1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1'234.5", "1’234.5", "1234,5"],
    1234567: ["1,234,567", "1.234.567", "1 234 567"],
    1234.567: ["1234,567", "1.234,567"],
    1.234: ["1.234"],
    -0.567: ["−0.567", "–0,567", "－0.567", "- 0.567"],
    3.77e-12: [
        *("3.77e-12", "3,77E−12", "3.77 E-12", "3.77D-12", "3.77×10⁻¹²", "3.77 x 10^-12", "3.77X10^(-12)"),
        *("3,77·10⁻¹²", "3.77*10**-12", "3.77×10-12", "3.77 × 10−12", "3.77×10^{-12}", "3.77E - 12"),
    ],
    1e-12: ["10⁻¹²", "10^-12"],
    2e5: ["2×10⁵", "2x10^5", "2×10^+5"],
}


@pytest.mark.parametrize(("cell", "number"), [(cell, number) for number, cells in FORMS.items() for cell in cells])
def test_each_form_is_read_exactly(cell, number):
    assert read_number(cell, "x") == number


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        *((cell, "ambiguous") for cell in ("1,234", "-12,500", "１，２３４", "12,345%")),
        *(
            (cell, "date")
            for cell in ("2024-01-02", "01.02.2024", "1/2/24", "2-Jan", "1. Mai", datetime.date(2024, 1, 2))
        ),
        *((cell, "blank") for cell in (None, "", " ", "-", "—")),
        *((cell, "boolean") for cell in (True, False)),
        *((cell, "finite") for cell in (float("nan"), float("inf"), 10**400)),
        *((cell, "range of numbers") for cell in ("1e400", "1e-400")),
        *((cell, "not the text") for cell in ("nan", "inf", "TRUE", "1_000", "0x10", "1/2", "1½", "(5)", "5-", "--5")),
        *((cell, "not the text") for cell in ("70¹", "7²", "70①", "70*", "2×105", "2×10", "10-12", "60~70", "<0.1")),
        *((cell, "not the text") for cell in ("7 0", "1,23,4", "1.234.5,6", "70 mm", "45±5", "1e", "5%%", "9" * 999)),
    ],
)
def test_what_could_be_misread_is_refused_with_its_place(cell, words):
    with pytest.raises(InputError, match=words) as caught:
        read_number(cell, "the mean of Cs")
    assert "the mean of Cs" in str(caught.value)


def test_an_error_value_is_passed_on():
    with pytest.raises(CellError, match="#REF!"):
        read_number(CellError("#REF!"), "x")


def test_blanks():
    assert all(map(is_blank, [None, "", "\u00a0", "-", " – ", "－", "N/A", "\u200b"]))
    assert not any(map(is_blank, [0, 0.0, False, "0", "x", CellError("#N/A")]))


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_printed_in_any_locale_reads_back(number, marks):
    local = str.maketrans(",.", marks)
    assert read_number(f"{number:.17e}".translate(local), "x") == number
    assert read_number(f"{number % 1e12:,.2f}".translate(local), "x") == round(number % 1e12, 2)
