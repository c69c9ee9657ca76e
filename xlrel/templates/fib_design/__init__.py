"""Cover and concrete for a new structure by the models of fib Bulletin 34, with Life-365's answer beside them."""

from xlrel.templates.fib_design import checks, defaults, design, mechanisms
from xlrel.templates.kit import Book


def build() -> Book:
    book = Book("Service life design")
    first = design.add_inputs(book)
    sheets = mechanisms.add_sheets(book)
    charts = design.add_age_sheet(book)
    tables = defaults.add_sheet(book)
    mechanisms.fill_sheets(sheets, tables)
    design.add_results(first, charts)
    checks.add_sheet(book)
    return book
