"""The hidden sheet of points that charts draw but no table shows."""

from openpyxl import Workbook

from xlrel.templates.kit.canvas import Canvas, Content, Ref

SHEET = "Chart data"


class ChartData:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.columns_used = 0

    def column(self, header: Content, contents: list[Content]) -> Ref:
        """Add a column, and return it without its header."""
        if SHEET not in self.workbook:
            self.workbook.create_sheet(SHEET).sheet_state = "hidden"
        canvas = Canvas(self.workbook[SHEET], ())
        self.columns_used += 1
        for row, content in enumerate([header, *contents], 1):
            canvas.write(canvas.ref(row, self.columns_used), content)
        return canvas.ref(2, self.columns_used, len(contents))

    def without_gaps(self, x: Ref, y: Ref, log_x: bool, log_y: bool) -> tuple[Ref, Ref]:
        """A copy of a series in which each point that cannot be drawn repeats a neighbour that can.

        Excel draws text as 0 and refuses 0 on a log axis; #N/A, the usual cure, would be an error cell.
        """
        points = list(zip(x.cells(), y.cells(), strict=True))
        latest = Ref(SHEET, 2, self.columns_used + 1, len(points))
        formulas: list[Content] = []
        for row, (x_cell, y_cell) in enumerate(points):
            drawable = f"COUNT({x_cell},{y_cell})=2"
            for cell, is_log in ((x_cell, log_x), (y_cell, log_y)):
                if is_log:
                    drawable = f"IF({drawable},{cell}>0,FALSE)"
            formulas.append(f"=IF({drawable},{row + 1},{latest.cell(row - 1).address if row else 0})")
        self.column("Last point that can be drawn", formulas)
        first = self.column("First such point", [f"=COUNTIF({latest},0)+1"])

        def copy(header: str, source: Ref, otherwise: str) -> Ref:
            return self.column(
                header,
                [
                    f"=IF({first}>{len(points)},{otherwise},INDEX({source},MAX({first},{cell.address})))"
                    for cell in latest.cells()
                ],
            )

        return copy("x", x, "1" if log_x else "0"), copy("y", y, "1E-30" if log_y else "0")
