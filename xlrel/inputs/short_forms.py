"""Variables as papers print them: `cover = N(45.5, 5.77) mm`."""

import re
from typing import Any

from xlrel.errors import InputError
from xlrel.inputs.entries import find_distribution, split_unit
from xlrel.inputs.headings import VARIABLE_HEADINGS
from xlrel.inputs.numbers import is_blank, looks_like_number, read_number
from xlrel.inputs.text import LONGEST_WORD, clean_name, quoted
from xlrel.inputs.units import is_unit

_CALL = re.compile(r"[=~∼]? ?([^\W\d_][^(\[]*)[(\[]((?:[^()\[\]]|\([^()]*\))*\d(?:[^()\[\]]|\([^()]*\))*)[)\]](.*)")
_DEFINITION = re.compile(r"([^=~∼:]+)(?::=|[=~∼:])(.*)", re.DOTALL)
# Outside brackets, a comma ends a definition only where the next one starts: the comma of k=1,5 does not.
_BREAK = re.compile(r"[(\[（]|[)\]）]|[;；\r\n]|[,，](?=\s{0,9}[^\W\d]\w{0,255}\s{0,9}[=~∼:＝])")
_TIGHT_COMMA = re.compile(r"\d,\d")
_TWO_WHOLE = re.compile(r"([0-9]+),([0-9]+)")
_THOUSANDS = re.compile(r"(?<![.\d])\d{1,3},\d{3}(?!\d)")
_RANGE = re.compile(r"\$?[A-Z]{1,3}\$?\d*:\$?[A-Z]{1,3}\$?\d*")
_POSITIONS = ("Mean", "SD", "Lower", "Upper")


def split_definitions(text: str) -> list[tuple[str, str]]:
    """`R=N(10,1); k=1.1` as [("R", "N(10,1)"), ("k", "1.1")]."""
    if _RANGE.fullmatch(text):
        raise InputError(f"The variables are the text {quoted(text)}. Give a range without quotation marks.")
    pieces, depth, start = [], 0, 0
    for mark in _BREAK.finditer(text):
        if mark[0] in "([（)]）":
            depth += 1 if mark[0] in "([（" else -1
        elif depth == 0:
            pieces.append(text[start : mark.start()])
            start = mark.end()
    definitions = []
    for piece in filter(None, map(clean_name, [*pieces, text[start:]])):
        match = _DEFINITION.fullmatch(piece)
        if match is None:
            raise InputError(
                f"{quoted(piece)} does not define a variable. "
                "Write R=N(10, 1); k=1.1, or select a table with its header."
            )
        definitions.append((match[1].strip(), match[2].strip()))
    return definitions


def is_short_form(cell: object) -> bool:
    return _match(cell) is not None


def read_short_form(name: str, cell: object) -> dict[str, Any]:
    """The entries that `N(45.5, 5.77) mm` or a lone number stands for, under a table's headings."""
    match = _match(cell)
    if match is None:
        if is_blank(cell) or (isinstance(cell, str) and not looks_like_number(split_unit(cell)[0])):
            raise InputError(f"{name} is given as {quoted(cell)}. Write it as N(mean, SD), or as a number.")
        return {"Mean": cell}
    distribution = find_distribution(match[1])
    if distribution is None:
        return {"Distribution": match[1].strip()}
    entries: dict[str, Any] = {"Distribution": distribution}
    arguments = _split_arguments(name, distribution, match[2])
    for position, argument in zip(_POSITIONS, arguments, strict=False):
        label, equals, number = argument.rpartition("=")
        heading = VARIABLE_HEADINGS.heading(label)
        field = heading.field if heading and not heading.unit else "" if equals else position
        if field in entries or field not in (*_POSITIONS, "COV", "Variance"):
            raise InputError(
                f"{quoted(argument)} in {name} is not known, or given twice. Use mean, SD, COV, lower, upper."
            )
        if not is_blank(number):
            entries[field] = number.strip()
    if distribution == "uniform" and "=" not in match[2] and len(arguments) == 2:
        _refuse_possible_bounds(name, *arguments)
    unit = match[3].strip(" ,")
    if unit:
        if not is_unit(unit) and not unit.replace("/", "").isalpha():
            raise InputError(f"{quoted(unit)} after {name} is not a unit. Put a semicolon between variables.")
        if not any(map(str.isalpha, re.sub(r"(?i)x ?10|e[-+]?\d", "", unit))) and "%" not in unit and unit != '"':
            raise InputError(f"The multiple {quoted(unit)} after {name} has no unit. Put it into the mean and the SD.")
        entries["Unit"] = unit
    return entries


def _match(cell: object) -> re.Match[str] | None:
    if not isinstance(cell, str) or len(cell) > LONGEST_WORD or find_distribution(cell):
        return None
    return _CALL.fullmatch(clean_name(cell))


def _split_arguments(name: str, distribution: str, text: str) -> list[str]:
    arguments = text.split(";" if ";" in text else ",")
    fewest = 4 if distribution == "beta" else 2
    if distribution == "constant" and len(arguments) == 2 and arguments[1].strip() == "0":
        return arguments[:1]
    # An SD above the mean would shift an exponential variable below 0, so 1,5 is as likely to be one number.
    if distribution == "exponential" and (pair := _TWO_WHOLE.fullmatch(text)) and int(pair[2]) > int(pair[1]):
        fewest = 1
    if ";" not in text and len(arguments) > fewest and _commas_could_be_in_numbers(text):
        raise InputError(
            f"The commas in {quoted(text)} of {name} are ambiguous. With decimal commas, put a semicolon between "
            "the numbers, as in N(45,5; 5,77); otherwise a space after each comma, and no thousands marks."
        )
    counts = {"constant": (1,), "exponential": (1, 2, 4), "beta": (4,)}.get(distribution, (2, 4))
    if len(arguments) not in counts and not ("=" in arguments[-1] and len(arguments) <= 4):
        wanted = {"constant": "value", "beta": "mean, SD, lower, upper"}.get(distribution, "mean, SD")
        raise InputError(f"{name} has {len(arguments)} value(s) in its brackets. Write {distribution}({wanted}).")
    return arguments


def _commas_could_be_in_numbers(text: str) -> bool:
    return bool(_THOUSANDS.search(text) or (_TIGHT_COMMA.search(text) and ("." not in text or ", " in text)))


def _refuse_possible_bounds(name: str, first: str, second: str) -> None:
    if looks_like_number(first) and read_number(first, f"the Mean of {name}") < read_number(
        second, f"the SD of {name}"
    ):
        first, second = first.strip(), second.strip()
        raise InputError(
            f"U({first}; {second}) for {name} is ambiguous: short forms give mean and SD, but these could be bounds. "
            f"Write U(lower={first}; upper={second}) or U(mean={first}; SD={second})."
        )
