"""The formula evaluator against LibreOffice Calc, on generated formulas. Where Calc is unlike Excel, Excel rules."""

import itertools
import math
import random
import re
from typing import NamedTuple

import pytest

from tests.workbook_files import write_book
from xlrel import XlrelError
from xlrel.formula import calculate
from xlrel.formula.builtins import COMPARISONS, FUNCTIONS

EDGES = (0, 1, -1, 2, -3, 0.5, -2.5, 2.675, 1e-9, 170.5, 1000)
NUMBERS = ("2", "3", "0.5", ".25", "1.7", "10", "1.5E1", "3e-2")
# Small exponents other than 0 keep out the powers at which Calc is unlike Excel, ATAN2(0,0), and 300 digits.
TAKE_AN_EXPONENT = {"POWER", "ROUND", "ROUNDUP", "ROUNDDOWN", "TRUNC", "ATAN2"}
EXPONENTS = ("w", "x", "-y", "z%", "2", "-2", "3", "0.5", "(1/3)", "(x+1)")
# An .xlsx marks the functions that came after Excel 2007.
NEWER = re.compile(r"\b(NORM\.[A-Z.]+|ERFC?\.PRECISE|GAMMA|XOR|COT|IFS)\(")


class Case(NamedTuple):
    formula: str
    values: dict[str, float]


def counts(name):
    """Excel requires NORM.S.DIST's second argument, which xlrel lets go."""
    operation = FUNCTIONS[name]
    if name == "IFS":
        return [2, 4]
    return range(2 if name == "NORM.S.DIST" else operation.fewest, min(operation.most, max(3, operation.fewest)) + 1)


def edge_cases():
    """Each function and operator alone, at values where definitions tend to differ."""
    chance = random.Random(1)
    forms = [f"{name}({','.join('wxyz'[:count])})" for name in FUNCTIONS for count in counts(name)]
    for form in [*forms, *(f"w{sign}x" for sign in (*"+-*/^", *COMPARISONS))]:
        names = re.findall("[w-z]", form)
        points = list(itertools.product(EDGES, repeat=len(names)))
        for point in points if len(names) < 3 else chance.sample(points, 40):
            yield Case(form, dict(zip(names, point, strict=True)))


def nested_cases():
    """Operators without brackets, so that precedence decides, around calls of every function."""
    chance = random.Random(2)

    def operand(depth):
        kind = chance.random() if depth else 1
        if kind < 0.3:
            name = chance.choice(sorted(FUNCTIONS.keys() - {"MROUND"}))
            arguments = [expression(depth - 1) for _ in range(chance.choice(counts(name)))]
            if name in TAKE_AN_EXPONENT and len(arguments) == 2:
                arguments[1] = chance.choice(EXPONENTS)
            core = f"{name}({','.join(arguments)})"
        elif kind < 0.45:
            core = f"({expression(depth - 1)})"
        else:
            core = chance.choice([*"wxyzwxyz", *NUMBERS])
        return chance.choice(["", "", "", "", "", "-", "+", "--"]) + core + "%" * (chance.random() < 0.07)

    def arithmetic(depth):
        signs = chance.choices(["+", "-", "*", "/", "^", " + ", " * "], k=chance.randint(0, depth + 1))
        return operand(depth) + "".join(
            sign + (chance.choice(EXPONENTS) if sign == "^" else operand(depth)) for sign in signs
        )

    def expression(depth):
        compared = chance.choice(sorted(COMPARISONS)) + arithmetic(depth) if chance.random() < 0.1 else ""
        return arithmetic(depth) + compared

    for _ in range(3000):
        yield Case(expression(2), {name: round(chance.uniform(-1, 3), 6) for name in "wxyz"})


def in_calc(libreoffice, cases, path):
    cells = {}
    for row, (formula, values) in enumerate(cases, 1):
        cells[f"A{row}"] = "=" + NEWER.sub(r"_xlfn.\1(", re.sub("[w-z]", rf"\g<0>{row}", formula).upper())
        cells |= {f"{name.upper()}{row}": value for name, value in values.items()}
    results = libreoffice.recalculate(write_book(path, cells))[f"S!A1:A{len(cases)}"]
    return [math.nan if isinstance(result, XlrelError) else float(result) for (result,) in results]


def agree(ours, theirs):
    return ours == pytest.approx(theirs, rel=1e-9, abs=1e-12, nan_ok=True)


def excel_differs_from_calc(case):
    """Excel's result, where Calc is known to have another; None elsewhere."""
    w, x = case.values.get("w"), case.values.get("x")
    if case.formula in ("w^x", "POWER(w,x)", "ATAN2(w,x)") and w == x == 0:
        return math.nan  # Calc gives 1 for 0^0, and 0 for ATAN2(0,0)
    if case.formula in ("w^x", "POWER(w,x)") and w == 1e-9 and x > 100:
        return 0.0  # Calc gives an error for a power that is too small to hold
    if case.formula == "MROUND(w,x)" and w * x < 0:
        return math.nan  # Calc allows opposite signs
    if case.formula == "MOD(w,x)" and x == 1e-9:
        return w % x  # Calc rounds a remainder this near the divisor to 0
    return None


def hangs_on_the_last_digits(case):
    """Such as the sine of 1e15, which no two programs need agree on."""
    nudged = {name: value * (1 + 1e-13) for name, value in case.values.items()}
    return not agree(calculate(case.formula, **nudged), calculate(case.formula, **case.values))


@pytest.fixture(scope="module")
def answers(libreoffice, tmp_path_factory):
    edges, nested = list(edge_cases()), list(nested_cases())
    results = in_calc(libreoffice, edges + nested, tmp_path_factory.mktemp("formulas") / "formulas.xlsx")
    pairs = list(zip(edges + nested, results, strict=True))
    return pairs[: len(edges)], pairs[len(edges) :]


def disagreements(pairs):
    return [
        f"{case.formula} at {case.values}: xlrel gives {ours}, and not {expected}"
        for case, expected in pairs
        if not agree(ours := calculate(case.formula, **case.values), expected)
    ]


def test_every_function_and_operator_at_edge_values(answers):
    pairs = [
        (case, theirs if (excel := excel_differs_from_calc(case)) is None else excel) for case, theirs in answers[0]
    ]
    assert disagreements(pairs) == []


def test_nested_formulas(answers):
    pairs = [(case, theirs) for case, theirs in answers[1] if not hangs_on_the_last_digits(case)]
    assert sum(not math.isnan(theirs) for _, theirs in pairs) > 1500
    assert disagreements(pairs) == []
