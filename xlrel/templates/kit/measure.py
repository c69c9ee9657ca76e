"""How much room text takes. Spreadsheets do not fit a row's height to merged cells, so the kit does."""

from unicodedata import combining, east_asian_width

# Widths of Calibri's characters as shares of the font size, rounded up by class.
_WIDTHS = {
    character: width
    for characters, width in (
        (" ijl.,:;'I|", 0.25),
        ("frt()[]-!J⁻⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂", 0.34),
        ('cszxvyL/"', 0.44),
        ("ABCDGHKNOPQRUVX&", 0.63),
        ("mwMW%@—", 0.83),
    )
    for character in characters
}
_USUAL_WIDTH = 0.52
# Excel draws text wider on the screen than its metrics say.
_MARGIN = 1.05
_POINTS_PER_CHARACTER = 5.25
_PADDING = 4.0
# One step of indent, in characters.
INDENT = 1.3


def column_points(width: float) -> float:
    """A column's width, given in characters, in points."""
    return width * _POINTS_PER_CHARACTER


def line_height(size: float) -> float:
    return size * 1.3


def text_points(text: str, size: float, bold: bool = False) -> float:
    shares = sum(
        1.0 if east_asian_width(character) in "WF" else _WIDTHS.get(character, _USUAL_WIDTH)
        for character in text
        if not combining(character)
    )
    return shares * size * _MARGIN * (1.03 if bold else 1.0)


def fits(text: str, width: float, size: float, bold: bool = False) -> bool:
    """Whether text goes on one line of a cell `width` characters wide."""
    return text_points(text, size, bold) <= column_points(width) - _PADDING


def count_lines(text: str, width: float, size: float, bold: bool = False) -> int:
    """The lines that text takes when wrapped in a cell `width` characters wide."""
    room = column_points(width) - _PADDING
    space = text_points(" ", size, bold)
    lines = 0
    for paragraph in text.rstrip("\n").split("\n"):
        lines += 1
        used = -space
        for word in paragraph.split(" "):
            length = text_points(word, size, bold)
            if used > 0 and used + space + length > room:
                lines += 1
                used = -space
            extra, used = divmod(used + space + length, room)
            lines += int(extra)
    return lines
