"""The blocks that a sheet is made of."""

from collections.abc import Sequence

from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.worksheet.pagebreak import Break

from xlrel.templates.kit import formulas, measure, styles
from xlrel.templates.kit.canvas import Canvas, Content, Ref, Text
from xlrel.templates.kit.chart_data import ChartData
from xlrel.templates.kit.charts import Bars, Chart, draw_chart
from xlrel.templates.kit.checks import Check, draw_checks
from xlrel.templates.kit.rules import NUMBER, Rule
from xlrel.templates.kit.styles import Style
from xlrel.templates.kit.tables import Table, draw_table
from xlrel.templates.kit.variables import USUAL_COLUMNS, Variable, Variables, draw_variables

_LABEL_WIDTH = 24
_CHECK_ROWS = 16
_CHART_MARGIN_EMU = 50_000


class Sheet:
    """Some columns of a worksheet, filled from the top down. `canvas` writes single cells anywhere."""

    def __init__(self, canvas: Canvas, chart_data: ChartData, first: int, last: int, row: int = 1) -> None:
        self.canvas, self.chart_data = canvas, chart_data
        self.first, self.last = first, last
        self._row = row
        self._panes: list[Sheet] = []

    @property
    def row(self) -> int:
        """The next free row."""
        return max([self._row, *(pane.row for pane in self._panes)])

    def take(self, rows: int = 1) -> Ref:
        """Claim the next rows, over the full width."""
        top = self.row
        self._row = top + rows
        return self.canvas.ref(top, self.first, rows, self.last - self.first + 1)

    def split(self, columns: int, gap: int = 0) -> tuple["Sheet", "Sheet"]:
        """Two panes side by side, the left one of `columns` columns. This sheet goes on below the longer."""
        left = Sheet(self.canvas, self.chart_data, self.first, self.first + columns - 1, self.row)
        right = Sheet(self.canvas, self.chart_data, left.last + 1 + gap, self.last, self.row)
        self._panes += [left, right]
        return left, right

    def space(self, points: float = 6) -> None:
        self.canvas.make_room(self.take().top, points)

    def page_break(self) -> None:
        self.canvas.worksheet.row_breaks.append(Break(id=self.row - 1))

    def heading(self, text: str) -> None:
        where = self.take()
        self.canvas.put(where, text, styles.HEADING)
        self.canvas.make_room(where.top, 21)

    def text(self, text: str, lines: int = 1) -> Ref:
        """A paragraph. Typed text gets the room it needs; give a formula its `lines`."""
        return self.canvas.put(self.take(), text, styles.PROSE, lines=lines)

    def note(self, text: str, lines: int = 1) -> Ref:
        """A paragraph in small grey type."""
        return self.canvas.put(self.take(), text, styles.NOTE, lines=lines)

    def input(
        self,
        label: str,
        name: str,
        value: Content,
        unit: str = "",
        source: str = "",
        *,
        rule: Rule | None = NUMBER,
        format: str = "General",
        span: int = 1,
    ) -> Ref:
        """An input with a defined name, `span` columns wide. A formula as its value is a default to overwrite."""
        where = self._line(label, value, unit, source, styles.INPUT, format, span)
        self.canvas.name(name, where)
        if rule:
            self.canvas.restrict(where, rule)
        return where

    def input_row(
        self,
        label: str,
        name: str,
        values: Sequence[Content],
        source: str = "",
        *,
        rule: Rule = NUMBER,
        format: str = "General",
    ) -> Ref:
        """Several inputs side by side under one name, such as the COVs of a family of curves."""
        labels, rest = self._labelled(1)
        self.canvas.put(labels, label, styles.LABEL)
        where = rest.columns(0, len(values))
        for cell, value in zip(where.cells(), values, strict=True):
            self.canvas.put(cell, value, styles.INPUT, format)
        if rest.width > where.width:
            self.canvas.put(rest.columns(where.width, rest.width - where.width), source, styles.REMARK)
        self.canvas.name(name, where)
        self.canvas.restrict(where, rule)
        return where

    def text_input(self, label: str, name: str, text: str = "", lines: int = 1) -> Ref:
        """A wide input for words or a limit state. What the user types there stays text, even after `=`."""
        labels, rest = self._labelled(1)
        self.canvas.put(labels, label, styles.LABEL)
        where = self.canvas.put(rest, Text(text), styles.INPUT_LEFT, "@", lines)
        self.canvas.name(name, where)
        return where

    def value(
        self,
        label: str,
        name: str,
        content: Content,
        unit: str = "",
        note: str = "",
        *,
        format: str = "General",
        span: int = 1,
    ) -> Ref:
        """A step of the working, or a fixed figure. `name` may be empty."""
        where = self._line(label, content, unit, note, styles.VALUE, format, span)
        if name:
            self.canvas.name(name, where)
        return where

    def result(
        self, label: str, name: str, formula: str, unit: str = "", note: str = "", *, format: str = "General"
    ) -> Ref:
        """A headline result, defined as `result_<name>`, which `xlrel calc` prints with its label and unit."""
        where = self._line(label, formula, unit, note, styles.RESULT, format, 1)
        self.canvas.name(f"result_{name}", where)
        return where

    def verdict(
        self, label: str, value: object, relation: str, target: object, note: str = "", name: str = "verdict"
    ) -> Ref:
        """A result that reads OK if `value relation target` holds between two numbers, such as pf <= target_pf."""
        where = self.result(label, name, formulas.verdict_formula(value, relation, target), note=note)
        self.colour_verdicts(where)
        return where

    def colour_verdicts(self, where: Ref) -> None:
        """Colour cells that hold a `verdict_formula`."""
        colours = {formulas.OK: styles.GOOD, formulas.NOT_OK: styles.BAD, formulas.NO_RESULT: styles.CAUTION}
        self.canvas.colour_words(where, colours)

    def variables(
        self,
        name: str,
        rows: Sequence[Variable],
        columns: Sequence[str] = USUAL_COLUMNS,
        *,
        spare: int = 0,
        fixed: bool = False,
    ) -> Variables:
        """A variables table, whose defined name covers `columns`: any of the usual, SD, Lower and Upper.

        Descriptions go to its left, and sources in the columns left over. With `spare` blank rows the names are
        inputs too. A `fixed` table is not for the user to change: a paper's own values, or formulas.
        """
        described, _ = self._labelled(1 + len(rows) + spare)
        return draw_variables(self.canvas, name, described, rows, columns, self.last, fixed, free_names=spare > 0)

    def table(
        self, headers: Sequence[Content], rows: int, formats: Sequence[str] | str = "General", header_lines: int = 1
    ) -> Table:
        """An empty table to fill. `formats` are number formats, or LABELS. Headers by formula get `header_lines`."""
        if len(headers) > self.last - self.first + 1:
            raise ValueError(f"There is no room for the columns {headers}.")
        formats = [formats] * len(headers) if isinstance(formats, str) else formats
        return draw_table(self.canvas, self.take(rows + 1).columns(0, len(headers)), headers, formats, header_lines)

    def function_table(self, formula: str, rows: int, formats: Sequence[str], header_lines: int = 1) -> Table:
        """The table that a function gives, such as DESIGN_POINT: its own header, and `rows` rows below that.

        If its length can vary, give the function the setting "rows".
        """
        table = self.table([None] * len(formats), rows, formats, header_lines)
        self.canvas.array(table.whole, formula)
        return table

    def result_row(self, label: str, formula: str, width: int, format: str = "General") -> Ref:
        """A closing row for the table above: a label in its first column, then one array formula `width` wide."""
        where = self.take()
        self.canvas.put(where.columns(0), label, styles.HEADER)
        self.canvas.paint(where.columns(1, width), styles.RESULT, format)
        return self.canvas.array(where.columns(1, width), formula)

    def paste_range(
        self,
        name: str,
        headers: Sequence[str],
        data: Sequence[Sequence[Content]],
        rows: int,
        formats: Sequence[str] | str = "General",
    ) -> Table:
        """`rows` rows for the user's own data, the first holding the example. `name` covers them and the header."""
        table = self.table(headers, rows, formats)
        for column in range(len(headers)):
            table.inputs(column, [row[column] for row in data])
        self.canvas.name(name, table.whole)
        return table

    def chart(self, chart: Chart | Bars, rows: int = 18) -> None:
        self.chart_at(self.take(rows), chart)

    def chart_at(self, where: Ref, chart: Chart | Bars) -> None:
        """Draw a chart in room claimed earlier with `take`, once the table that it shows exists."""
        for row in range(where.top, where.top + where.height):
            self.canvas.make_room(row, styles.ROW_HEIGHT)
        drawn = draw_chart(chart, self.chart_data)
        inset = _CHART_MARGIN_EMU if where.left > 1 else 0
        last_column = where.left + where.width - 2
        # Ends just inside the last column, so that the frame is not cut off by the edge of the page.
        reach = round(measure.column_points(self.canvas.widths[last_column]) * 12700) - _CHART_MARGIN_EMU
        drawn.anchor = TwoCellAnchor(
            _from=AnchorMarker(where.left - 1, inset, where.top - 1, _CHART_MARGIN_EMU),
            to=AnchorMarker(last_column, reach, where.top + where.height - 2, 3 * _CHART_MARGIN_EMU),
        )
        self.canvas.worksheet.add_chart(drawn)

    def reliability_check(
        self, arguments: str, heading: str = "Reliability check", lines: int = 17, only_if: str = ""
    ) -> None:
        """The findings of RELIABILITY_CHECK(arguments), in a box of `lines` lines; a dash unless `only_if` holds."""
        self.heading(heading)
        box = self.take()
        found = self.canvas.hidden_columns(2, _CHECK_ROWS)
        self.canvas.array(found, f"=RELIABILITY_CHECK({arguments})")
        pairs = [(found.cell(row, 0).address, found.cell(row, 1).address) for row in range(1, _CHECK_ROWS)]
        joined = "&".join(f'IF({text}="","",IF({item}="","",{item}&": ")&{text}&CHAR(10))' for item, text in pairs)
        self.canvas.put(box, f'=IF({only_if},{joined},"–")' if only_if else f"={joined}", styles.FINDINGS, lines=lines)

    def checks(self, checks: Sequence[Check], reference: str = "Published") -> Ref:
        """Rows of a Paper check, or with another `reference` heading, of a Checks sheet. Returns their verdicts."""
        labels, _ = self._labelled(1 + len(checks))
        return draw_checks(self.canvas, labels, checks, reference, self.last)

    def _labelled(self, rows: int) -> tuple[Ref, Ref]:
        """Claim rows, and part them into enough columns for a label and the rest."""
        where = self.take(rows)
        span = 1
        while span < where.width - 1 and sum(self.canvas.widths[self.first - 1 :][:span]) < _LABEL_WIDTH:
            span += 1
        return where.columns(0, span), where.columns(span, where.width - span)

    def _line(self, label: str, content: Content, unit: str, note: str, style: Style, format: str, span: int) -> Ref:
        labels, rest = self._labelled(1)
        self.canvas.put(labels, label, styles.LABEL)
        where = self.canvas.put(rest.columns(0, span), content, style, format)
        if rest.width > span:
            self.canvas.put(rest.columns(span), unit, styles.VALUE)
        if rest.width > span + 1:
            self.canvas.put(rest.columns(span + 1, rest.width - span - 1), note, styles.REMARK)
        elif note or (unit and rest.width == span):
            raise ValueError(f"There is no room for the unit or note of {label}.")
        return where
