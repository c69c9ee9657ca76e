import dataclasses
import re

import openpyxl
import pytest

from xlrel.errors import SolveError
from xlrel.functions import REGISTRY
from xlrel.templates import build_template, write_template


def cases():
    """(label, expected, computed) for each row, as entered."""
    rows = build_template("selftest").workbook["Self-test"].iter_rows(max_col=5, values_only=True)
    return [row[:3] for row in rows if "wrong" in str(row[4])]


def called(formula):
    return set(re.findall(r"(\w+)\(", str(formula))) & set(REGISTRY)


def test_every_function_has_a_row():
    covered = {label for label, _, computed in cases() if label in called(computed)}
    assert set(REGISTRY) - covered == set(), "Add each to xlrel/templates/selftest.py."


def test_no_expected_value_comes_from_xlrel():
    assert [label for label, expected, _ in cases() if called(expected)] == []


def test_it_passes(calculate):
    calculation = calculate("selftest")
    assert (calculation["result_selftest"], calculation["result_agreeing"]) == ("PASS", len(cases()))
    assert not calculation.failures


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("TRUCK_MOMENT", lambda value: value * 1.0001),
        ("DIFFUSION_LIFE365", lambda value: 0.0),
        ("CO2_DENSITY", str),
        ("CORROSION_GRADE", lambda value: "E"),
        ("PF_SORM", lambda value: SolveError("no")),
    ],
)
def test_one_wrong_answer_fails_it(calculate, monkeypatch, name, spoil):
    sound = REGISTRY[name]
    monkeypatch.setitem(REGISTRY, name, dataclasses.replace(sound, call=lambda *given: spoil(sound.call(*given))))
    calculation = calculate("selftest", {"blank": None})
    assert (calculation["result_selftest"], calculation["result_agreeing"]) == ("FAIL", len(cases()) - 1)


def test_the_file_holds_no_result_and_calculates_on_opening(tmp_path):
    write_template("selftest", tmp_path / "selftest.xlsx")
    book = openpyxl.load_workbook(tmp_path / "selftest.xlsx", data_only=True)
    assert not {"PASS", "ok"} & {value for row in book["Self-test"].values for value in row}
    assert book.calculation.fullCalcOnLoad


@pytest.mark.libreoffice
def test_a_stored_pass_turns_to_fail_without_the_add_in(calculate, tmp_path):
    from tests.libreoffice import stored
    from xlrel.hosts.calc import office

    saved = calculate.path("selftest")
    assert stored(saved)["result_selftest"] == "PASS"
    # A profile as LibreOffice makes it, which keeps the stored values of any formula that is not volatile.
    opened = office.convert(saved, "xlsx", tmp_path, tmp_path / "profile", seconds=120)
    assert stored(opened)["result_selftest"] == "FAIL"


def test_it_passes_in_calc(libreoffice, tmp_path):
    write_template("selftest", tmp_path / "selftest.xlsx")
    assert libreoffice.recalculate(tmp_path / "selftest.xlsx")["result_selftest"] == "PASS"
