"""RELIABILITY_CHECK says what was read, warns in words, and is never an error."""

import pytest

from tests.problems import BENCHMARKS, HEADER, harbour, standard, terms
from xlrel.errors import CellError
from xlrel.functions import RELIABILITY_CHECK


def findings(table, item):
    return [finding for label, finding in table if label == item]


def test_a_sound_case_shows_its_reading_and_every_method():
    table = RELIABILITY_CHECK("chloride", harbour(), 100)
    assert table[:2] == [["Item", "Finding"], ["Verdict", "No warnings."]]
    assert findings(table, "AFOSM")[0].startswith("index 1.280")
    assert findings(table, "MVFOSM")[0].startswith("index 1.597")
    assert "standard error" in findings(table, "AUTO")[0]
    assert all(findings(table, method) for method in ("SORM", "MCS", "RSM"))
    assert "cover: normal, mean 7 cm, SD 0.7" in findings(table, "Read as")
    assert "g at the means = 0.5664" in findings(table, "Case")[0]
    assert "cover = 6.214" in findings(table, "Design point")[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (BENCHMARKS["RP31"][:2], "far from AUTO"),
        (BENCHMARKS["RP75"][:2], "Several design points, at 2.45, 2.45"),
        (("chloride", harbour(), 40), "Too few failures"),
        (("chloride", harbour(D_cov=0.6), 100), "impossible (negative, say) for D (4.8 %)"),
        (("R-1", "R=N(10, 5)"), "negative for R (2.3 %)"),
        (("R-9", "R=N(10, 1); spare=2"), "Unused variables: spare"),
        (("chloride", "Ccr=1.2; Cs=13; cover=N(7, 0.7); D=2e-13", 1), "cover of 7 mm is implausible"),
        (("-x^2+1-y", "x=N(0, 1); y=N(0, 1)"), "-x^2 is read as (-x)^2"),
        (("R+1", "R=LN(10, 2)"), "never fails"),
        (("SQRT(x)-1", "x=N(9, 3)"), "undefined"),
        (("x-21", [HEADER, ["x", "normal", 10, 5, 20, 30]]), "outside its own bounds"),
    ],
)
def test_warnings(arguments, words):
    assert any(words in warning for warning in findings(RELIABILITY_CHECK(*arguments), "Warning"))


@pytest.mark.parametrize("formula", ["2-x^2*0.1-y", "2+-(x^2)*0.1-y"])
def test_a_minus_that_means_what_it_says_draws_no_warning(formula):
    assert not any("-x^2" in text for text in findings(RELIABILITY_CHECK(formula, "x=N(0, 1); y=N(0, 1)"), "Warning"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("chloride", harbour()), "age t"), (("chloride", harbour(), CellError("#N/A")), "#N/A"), ((None, None), "blank")],
)
def test_bad_input_is_explained_in_a_block_of_the_usual_size(arguments, words):
    table = RELIABILITY_CHECK(*arguments)
    assert len(table) == 16
    assert words in findings(table, "Problem")[0]


def test_many_variables_keep_the_block_and_say_how_to_see_all():
    arguments = f"20-{terms(100)}", standard(100)
    table = RELIABILITY_CHECK(*arguments)
    assert len(table) == 16
    assert max(len(finding) for _, finding in table) <= 255
    rows = int(findings(table, "More")[0].rstrip(".").rpartition(" ")[2])
    assert "x100: normal" in findings(RELIABILITY_CHECK(*arguments, None, "rows", rows), "Read as")[-1]
