"""A workbook: its sheets, their page set-up, and a file that is the same every time."""

from collections.abc import Sequence
from datetime import datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.worksheet.page import PageMargins
from openpyxl.writer.excel import ExcelWriter

from xlrel.templates.kit import chart_data, styles
from xlrel.templates.kit.canvas import Canvas
from xlrel.templates.kit.sheet import Sheet

# Widths in characters. Each set fills the width of an upright A4 page.
LABEL_AND_EIGHT = (30, *[11] * 8)
TWELVE = (9.8,) * 12
_FIXED_DATE = datetime(2026, 1, 1)
# Excel recalculates on opening a file from an older engine, which without the add-in would wipe the stored values.
_EXCEL_ENGINE = 191029


class Book:
    """`workbook` is openpyxl's, for what the kit does not cover."""

    def __init__(self, title: str) -> None:
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        self.workbook.calculation.calcId = _EXCEL_ENGINE
        self.workbook.calculation.fullCalcOnLoad = False
        properties = self.workbook.properties
        properties.title, properties.creator = title, "xlrel"
        properties.created = properties.modified = _FIXED_DATE
        self._title = title
        self._chart_data = chart_data.ChartData(self.workbook)
        self._sheets: list[Sheet] = []

    def design_sheet(
        self, title: str, purpose: str, widths: Sequence[float] = LABEL_AND_EIGHT, name: str = "Design"
    ) -> Sheet:
        """The first sheet: one printed page of about 64 rows, with a line for the project and who signs."""
        sheet = self.sheet(name, title, purpose, widths, one_page=True)
        sheet.text_input("Project, author, date", "project")
        sheet.note("Yellow cells are inputs. Every other figure and each chart follows them.")
        return sheet

    def sheet(
        self,
        name: str,
        title: str,
        purpose: str = "",
        widths: Sequence[float] = LABEL_AND_EIGHT,
        *,
        one_page: bool = False,
        landscape: bool = False,
    ) -> Sheet:
        """A sheet that prints one page wide. Labels take the first columns, merged until they are wide enough."""
        worksheet = self.workbook.create_sheet(name, len(self._sheets))
        worksheet.sheet_view.showGridLines = False
        worksheet.sheet_format.defaultRowHeight = styles.ROW_HEIGHT
        worksheet.sheet_properties.pageSetUpPr.fitToPage = True
        worksheet.page_setup.paperSize = worksheet.PAPERSIZE_A4
        worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
        worksheet.page_setup.fitToWidth, worksheet.page_setup.fitToHeight = 1, int(one_page)
        worksheet.page_margins = PageMargins(left=0.6, right=0.5, top=0.5, bottom=0.65, header=0.25, footer=0.3)
        worksheet.print_options.horizontalCentered = True
        worksheet.oddFooter.left.text = f"{self._title.replace('&', '&&')}: &A"
        worksheet.oddFooter.right.text = "Page &P of &N"
        worksheet.oddFooter.left.size = worksheet.oddFooter.right.size = 8

        sheet = Sheet(Canvas(worksheet, widths), self._chart_data, 1, len(widths))
        self._sheets.append(sheet)
        sheet.canvas.put(sheet.take(), title, styles.TITLE)
        if purpose:
            sheet.text(purpose)
        return sheet

    def save(self, path: Path) -> None:
        """Write the formulas, without values."""
        for sheet in self._sheets:
            sheet.canvas.worksheet.print_area = sheet.canvas.ref(1, 1, sheet.row - 1, sheet.last).address
        packed = BytesIO()
        ExcelWriter(self.workbook, ZipFile(packed, "w")).save()
        with ZipFile(packed) as source, ZipFile(path, "w") as target:
            for part in source.namelist():
                target.writestr(ZipInfo(part, _FIXED_DATE.timetuple()[:6]), source.read(part), ZIP_DEFLATED)
