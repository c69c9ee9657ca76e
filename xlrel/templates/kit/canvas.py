"""Writing cells: the layer between the kit's blocks and an openpyxl worksheet."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.worksheet import Worksheet

from xlrel.templates.kit import measure, styles
from xlrel.templates.kit.formulas import check_name, stored_form
from xlrel.templates.kit.rules import Rule
from xlrel.templates.kit.styles import Style

Content = str | float | None


class Text(str):
    """Text that stays text even if it begins with `=`."""


def is_formula(content: Content) -> bool:
    return isinstance(content, str) and not isinstance(content, Text) and content.startswith("=")


@dataclass(frozen=True)
class Ref:
    """A cell or a block of cells. In an f-string it is an absolute reference. Its methods count from 0."""

    sheet: str
    top: int
    left: int
    height: int = 1
    width: int = 1

    def __str__(self) -> str:
        return f"'{self.sheet}'!{self._address('$')}"

    @property
    def address(self) -> str:
        """As in B4:C9, without the sheet."""
        return self._address("")

    def _address(self, lock: str) -> str:
        first = f"{lock}{get_column_letter(self.left)}{lock}{self.top}"
        last = f"{lock}{get_column_letter(self.left + self.width - 1)}{lock}{self.top + self.height - 1}"
        return first if first == last else f"{first}:{last}"

    def rows(self, first: int, count: int = 1) -> "Ref":
        """A negative `first` counts from the end."""
        return replace(self, top=self.top + range(self.height)[first], height=count)

    def columns(self, first: int, count: int = 1) -> "Ref":
        return replace(self, left=self.left + range(self.width)[first], width=count)

    def cell(self, row: int, column: int = 0) -> "Ref":
        return self.rows(row).columns(column)

    def cells(self) -> list["Ref"]:
        """Each cell, row by row."""
        return [self.cell(row, column) for row in range(self.height) for column in range(self.width)]


class Canvas:
    """One worksheet. `worksheet` is openpyxl's, for what the kit does not cover."""

    def __init__(self, worksheet: Worksheet, widths: Sequence[float]) -> None:
        self.worksheet = worksheet
        self.widths = tuple(widths)
        # The columns beside the page are kept for its array formulas.
        self._columns_used = 2 * len(widths) + 1
        for column, width in enumerate(widths, 1):
            worksheet.column_dimensions[get_column_letter(column)].width = width

    def ref(self, top: int, left: int, height: int = 1, width: int = 1) -> Ref:
        return Ref(self.worksheet.title, top, left, height, width)

    def hidden_columns(self, count: int, rows: int) -> Ref:
        """Room to the right of the printed page."""
        where = self.ref(1, self._columns_used + 1, rows, count)
        self._columns_used += count
        self._fold_away(where)
        return where

    def _fold_away(self, where: Ref) -> None:
        """Hide the columns from the page's edge to the end of `where`, in a group that one click opens."""
        for column in range(len(self.widths) + 1, where.left + where.width):
            dimension = self.worksheet.column_dimensions[get_column_letter(column)]
            dimension.hidden, dimension.outlineLevel = True, 1
        self.worksheet.column_dimensions.max_outline = 1
        # Calc prints the first cell beyond the page, unseen, as ### in a PDF's text, unless that cell is text.
        for row in range(where.top, where.top + where.height):
            self.worksheet.cell(row, len(self.widths) + 1).value = " "

    def put(self, where: Ref, content: Content, style: Style, format: str = "General", lines: int = 1) -> Ref:
        """Write one value over `where`, merging it if need be, and return its first cell.

        The row grows to fit typed text. The text that a formula gives is not known yet: it gets `lines` lines.
        """
        self.paint(where, style, format)
        if where.width > 1 or where.height > 1:
            self.worksheet.merge_cells(where.address)
        self.write(where, content)
        if isinstance(content, str) and not is_formula(content):
            width = sum(self.widths[where.left - 1 : where.left - 1 + where.width])
            width -= style.indent * measure.INDENT
            lines = max(lines, measure.count_lines(content, width, style.font.sz, style.font.b))
        if where.height == 1:
            self.make_room(where.top, lines * measure.line_height(style.font.sz) + 1)
        return where.cell(0)

    def write(self, where: Ref, content: Content) -> None:
        """Set the first cell's content and leave its look."""
        cell = self.worksheet.cell(where.top, where.left)
        if is_formula(content):
            cell.value = stored_form(str(content), self.worksheet.title)
        elif isinstance(content, str):
            cell.value = str(content) or None
            if content.startswith(("=", "+", "-", "#")):
                cell.data_type = "s"
                cell.quotePrefix = True
        else:
            cell.value = content

    def array(self, where: Ref, formula: str) -> Ref:
        """Fill `where` from one array formula.

        Calc drops an array formula's stored values on loading, so a reader without the add-in would see #NAME?. The
        formula therefore sits in hidden columns beside the page, in the same rows, and the page's cells refer to it.
        """
        source = where
        if where.left <= len(self.widths):
            source = replace(where, left=where.left + len(self.widths) + 1)
            self._fold_away(source)
            # Calc drops stored empty text as well. Only then does the array fail while the page's first cell stands.
            in_step = f"ISERROR({source.cell(0).address})=ISERROR({where.cell(0).address})"
            has_blanks = '""' in formula or '"rows"' in formula
            for index, (shown, hidden) in enumerate(zip(where.cells(), source.cells(), strict=True)):
                is_guarded = has_blanks and index > 0
                self.write(shown, f'=IF({in_step},{hidden.address},"")' if is_guarded else f"={hidden.address}")
        text = stored_form(formula, self.worksheet.title)
        self.worksheet.cell(source.top, source.left).value = ArrayFormula(source.address, text)
        return where

    def paint(self, where: Ref, style: Style, format: str = "General") -> None:
        alignment = Alignment(style.horizontal, style.vertical, wrap_text=True, indent=style.indent)
        for part in where.cells():
            cell = self.worksheet.cell(part.top, part.left)
            cell.font, cell.alignment, cell.number_format = style.font, alignment, format
            if style.fill:
                cell.fill = style.fill
            if style.border:
                cell.border = style.border
            self.make_room(part.top, styles.ROW_HEIGHT)

    def make_room(self, row: int, points: float) -> None:
        dimension = self.worksheet.row_dimensions[row]
        dimension.height = max(dimension.height or 0, round(points, 2))

    def name(self, name: str, where: Ref) -> None:
        check_name(name)
        names = self.worksheet.parent.defined_names
        if name.casefold() in map(str.casefold, names):
            raise ValueError(f"The name {name} is defined twice.")
        names[name] = DefinedName(name, attr_text=str(where))

    def restrict(self, where: Ref, rule: Rule) -> None:
        validation = rule.validation()
        validation.add(where.address)
        self.worksheet.add_data_validation(validation)

    def colour_words(self, where: Ref, colours: Mapping[str, tuple[str, str]]) -> None:
        """Colour cells by the word that they show, with styles.GOOD, BAD or CAUTION."""
        for word, (ink, paper) in colours.items():
            rule = CellIsRule("equal", [f'"{word}"'], font=Font(color=ink), fill=styles.fill(paper))
            self.worksheet.conditional_formatting.add(where.address, rule)
