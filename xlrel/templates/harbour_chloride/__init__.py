"""Chloride attack on a harbour structure, after Han (2008)."""

from xlrel.templates.harbour_chloride import design, paper, studies
from xlrel.templates.kit import Book


def build() -> Book:
    book = Book("Harbour chloride")
    variables = design.add_sheet(book)
    studies.add_sheets(book, variables)
    paper.add_sheet(book)
    return book
