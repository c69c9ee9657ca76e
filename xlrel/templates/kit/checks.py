"""Rows that set a computed value beside a published or independent one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlrel.templates.kit import styles
from xlrel.templates.kit.canvas import Canvas, Content, Ref

AGREES, DIFFERS, NOT_GIVEN, NO_RESULT = "Agrees", "Differs", "Not given", "No result"


@dataclass(frozen=True)
class Check:
    """`tolerance` is in the value's unit, or a share of the published value if `relative`.

    `published` is None where the source gives no figure, and an upper bound if `at_most`.
    A row that differs needs a `comment` that says why.
    """

    quantity: str
    published: Content
    computed: str
    tolerance: float
    relative: bool = False
    format: str = "0.00"
    comment: str = ""
    at_most: bool = False


def draw_checks(canvas: Canvas, labels: Ref, checks: Sequence[Check], reference: str, last_column: int) -> Ref:
    """`labels` is the first column with its header. Returns the verdicts."""
    headers = (reference, "Computed", "Difference", "Tolerance", "Verdict")
    table = canvas.ref(labels.top, labels.left + labels.width, labels.height, len(headers))
    comments = canvas.ref(table.top, table.left + table.width, table.height, last_column - table.left - table.width + 1)
    canvas.put(labels.rows(0), "Quantity", styles.HEADER_LEFT)
    for cell, header in zip(table.rows(0).cells(), headers, strict=True):
        canvas.put(cell, header, styles.HEADER)
    canvas.put(comments.rows(0), "Comment", styles.HEADER_REMARK)

    for row, check in enumerate(checks, 1):
        cells = table.rows(row).cells()
        published, computed, difference, tolerance = (cell.address for cell in cells[:4])
        gap = f"({computed}-{published})/ABS({published})" if check.relative else f"{computed}-{published}"
        # Calc would show a negative difference in the format of a probability without its sign.
        signed_format = styles.SCIENTIFIC if check.format == styles.PROBABILITY else check.format
        gap_format = "0.0%" if check.relative else signed_format
        excess = difference if check.at_most else f"ABS({difference})"
        compared = f'IF({excess}<={tolerance},"{AGREES}","{DIFFERS}")'
        contents: list[tuple[Content, str]] = [
            ("–" if check.published is None else check.published, check.format),
            (check.computed, check.format),
            (f'=IF(COUNT({published},{computed})=2,{gap},"–")', gap_format),
            ("–" if check.published is None else check.tolerance, _tolerance_format(gap_format)),
            (
                f'=IF(ISNUMBER({computed}),IF(ISNUMBER({published}),{compared},"{NOT_GIVEN}"),"{NO_RESULT}")',
                "General",
            ),
        ]
        canvas.put(labels.rows(row), check.quantity, styles.LABEL)
        for cell, (content, format) in zip(cells, contents, strict=True):
            canvas.put(cell, content, styles.VALUE, format)
        canvas.put(comments.rows(row), check.comment, styles.REMARK)
    verdicts = table.columns(-1).rows(1, len(checks))
    canvas.colour_words(verdicts, {AGREES: styles.GOOD, DIFFERS: styles.CAUTION, NO_RESULT: styles.BAD})
    return verdicts


def computed_cells(verdicts: Ref) -> Ref:
    """The computed values of the rows that have these verdicts."""
    return replace(verdicts, left=verdicts.left - 3)


def _tolerance_format(format: str) -> str:
    """A tolerance is often finer than the value's last digit, and must not be shown rounded."""
    return styles.PERCENT if "%" in format else "General"
