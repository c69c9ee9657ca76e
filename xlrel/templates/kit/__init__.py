"""A small layout kit for the template workbooks, on openpyxl.

A sheet is filled from the top down: each call adds a block and returns where it went, for use in later formulas.

    book = Book("Beam check")
    design = book.design_sheet("Beam check", "What the sheet is for.")
    design.heading("Inputs")
    design.input("Design life", "design_life", 100, "years", "Client's brief", rule=between(1, 1000))
    design.input("Target probability", "target_pf", 0.1, rule=TARGET_PF, format=PERCENT)
    design.variables("variables", [Variable("Cover", "cover", "normal", 70, cov=0.1, unit="mm"), ...])
    design.heading("Results")
    pf = design.result("Probability", "pf", '=PF_AUTO("chloride",variables,design_life)', format=PROBABILITY)
    design.verdict("Verdict", pf, "<=", "target_pf")

    study = book.sheet("Age", "Probability against age")
    left, right = study.split(3)
    table = left.table(["Age (years)", "AFOSM"], 20, formats=["0", PROBABILITY])
    ages = table.steps(0, "design_life/10", "2*design_life")
    curve = table.array(1, f'=PF_AFOSM("chloride",variables,{ages})')
    chart = Chart("Probability", Axis("Age (years)"), probability_axis(), [Series("AFOSM", ages, curve)], "target_pf")
    right.chart(chart)
    design.chart(chart)
    design.reliability_check('"chloride",variables,design_life')

    paper = book.sheet("Paper check", "Paper check", "The citation.")
    paper.variables("paper_variables", [...], fixed=True)
    paper.checks([Check("Index", 1.28, '=BETA_AFOSM("chloride",paper_variables,100)', tolerance=0.005)])

Any text that begins with `=` is a formula, in labels, notes and headings too, unless it is wrapped in `Text`.
Formulas may call xlrel's functions and those of `formulas.PORTABLE`; `_xlfn.` is added where Excel needs it.
Do arithmetic cell by cell with `Table.fill`, where a checker can follow it, and keep array formulas for xlrel's
functions, with IFERROR around them where a sweep may hold a case with no answer.
Put numbers into text with FIXED or ROUND: the codes of TEXT depend on the user's language.
"""

from xlrel.templates.kit.book import LABEL_AND_EIGHT, TWELVE, Book
from xlrel.templates.kit.canvas import Ref, Text
from xlrel.templates.kit.charts import Axis, Bars, Chart, Series, cov_names, probability_axis
from xlrel.templates.kit.checks import Check, computed_cells
from xlrel.templates.kit.formulas import index_formula, service_life_formula, verdict_formula
from xlrel.templates.kit.rules import NUMBER, POSITIVE, TARGET_PF, Rule, at_least, between, one_of, whole_number
from xlrel.templates.kit.sheet import Sheet
from xlrel.templates.kit.styles import ANY_SIZE, INDEX, PERCENT, PROBABILITY, SCIENTIFIC
from xlrel.templates.kit.tables import LABELS, Table
from xlrel.templates.kit.variables import Variable, Variables

__all__ = [
    "ANY_SIZE",
    "INDEX",
    "LABELS",
    "LABEL_AND_EIGHT",
    "NUMBER",
    "PERCENT",
    "POSITIVE",
    "PROBABILITY",
    "SCIENTIFIC",
    "TARGET_PF",
    "TWELVE",
    "Axis",
    "Bars",
    "Book",
    "Chart",
    "Check",
    "Ref",
    "Rule",
    "Series",
    "Sheet",
    "Table",
    "Text",
    "Variable",
    "Variables",
    "at_least",
    "between",
    "computed_cells",
    "cov_names",
    "index_formula",
    "one_of",
    "probability_axis",
    "service_life_formula",
    "verdict_formula",
    "whole_number",
]
