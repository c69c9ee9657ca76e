"""The remaining life of a standing structure, from a chloride profile, surveys and findings."""

from xlrel.templates.inspection import assessment, checks, findings, profile, survey
from xlrel.templates.kit import Book


def build() -> Book:
    book = Book("Assessment from an inspection")
    sheet = assessment.add_inputs(book)
    profile.add_sheet(book)
    survey.add_sheets(book)
    assessment.add_variables(sheet)
    found = findings.add_inputs(sheet)
    assessment.add_results(sheet, findings.add_sheet(book, found))
    checks.add_sheet(book)
    return book
