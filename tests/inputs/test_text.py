import unicodedata

import pytest

from xlrel.errors import InputError
from xlrel.inputs.text import clean_name, fold, read_name


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("\u00a0cover\u200b ", "cover"),
        ("\ufeffCs", "Cs"),
        ("ＣＯ₂", "CO2"),
        ("\u00b5", "\u03bc"),
        ("𝐷", "D"),
        (unicodedata.normalize("NFD", "피복"), "피복"),
        ("x²", "x²"),
    ],
)
def test_clean_name(typed, name):
    assert clean_name(typed) == name


def test_fold_ignores_case_spaces_and_punctuation():
    assert {fold(text) for text in ("Std. Dev.", "STD_DEV", "std\u00a0dev", "Ｓｔｄ－Ｄｅｖ")} == {"stddev"}


def test_a_name_may_have_its_unit_in_brackets():
    assert read_name("γ_c [kN/m³]", "row 2") == ("γ_c", "kN/m³")


@pytest.mark.parametrize("cell", ["w/c", "f'c", "cover depth", "2x", "x²", "x.1", "TRUE", 5.0, None])
def test_a_name_that_no_formula_could_use_is_refused(cell):
    with pytest.raises(InputError, match="in row 2 cannot be a name"):
        read_name(cell, "row 2")
