"""A bridge deck under de-icing salt, from first corrosion to loss of strength, after Cha, Park and Cho (2005)."""

from xlrel.templates.deck_corrosion import design, grades, limit_state, paper, stages
from xlrel.templates.kit import Book


def build() -> Book:
    book = Book("Deck corrosion")
    sheet, variables = design.add_inputs(book)
    limit_state.add_sheet(book)
    ages = stages.add_sheets(book, variables)
    chart = design.add_age_sheet(book, ages)
    grades.add_sheets(book, ages)
    design.add_results(sheet, chart)
    paper.add_sheet(book)
    return book
