from math import sqrt
from statistics import NormalDist

import pytest

NAME = "quick_check"
HEADER = ["Name", "Distribution", "Mean", "COV", "SD", "Lower", "Upper", "Unit"]


def problem(limit_state, *variables):
    rows = [[*row, *[None] * (8 - len(row))] for row in (*variables, *[()] * (12 - len(variables)))]
    return {"limit_state": limit_state, "variables": [HEADER, *rows]}


def test_every_check_agrees(calculate, check_rows):
    assert {row["verdict"] for row in check_rows(calculate(NAME))} == {"Agrees"}


@pytest.mark.parametrize("limit_state", ["R-S", "=R-S"])
def test_a_users_own_problem(calculate, clipped, limit_state):
    book = calculate(NAME, problem(limit_state, ("R", "normal", 10, 0.1), (), ("S", "normal", 5, None, 1)))
    assert book["result_beta_afosm"] == pytest.approx(5 / sqrt(2))
    assert book["result_pf"] == pytest.approx(NormalDist().cdf(-5 / sqrt(2)), rel=0.03)
    assert book["result_verdict"] == "NOT OK"
    assert (book.failures, clipped(NAME, book)) == ([], [])


def test_a_full_table_reaches_the_design_point(calculate, clipped):
    names = [f"x{number}" for number in range(1, 13)]
    book = calculate(NAME, problem(f"26-{'-'.join(names)}", *((name, "normal", 1, None, 1) for name in names)))
    assert book["result_beta_afosm"] == pytest.approx(14 / sqrt(12))
    importances = [value for place, value in book.values.items() if (place.sheet, place.column) == ("Design", 5)]
    assert importances.count(pytest.approx(1 / 12)) == 12
    assert (book.failures, clipped(NAME, book)) == ([], [])


def test_a_named_model_takes_the_age(calculate):
    rows = [("Ccr", 1.2, "kg/m3"), ("Cs", 13, "kg/m3"), ("cover", 7, "cm"), ("D", 2e-9, "cm2/s")]
    variables = [(name, "normal", mean, 0.1, None, None, None, unit) for name, mean, unit in rows]
    book = calculate(NAME, {**problem("chloride", *variables), "age": 65})
    assert book["result_beta_afosm"] == pytest.approx(2.848417, abs=1e-4)


@pytest.mark.parametrize("changes", [{"limit_state": "R-"}, {"limit_state": None}, {"target_beta": None}])
def test_no_verdict_without_a_limit_state_and_a_target(calculate, changes):
    assert calculate(NAME, changes)["result_verdict"] == "NO RESULT"
