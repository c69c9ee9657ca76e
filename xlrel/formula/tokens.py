"""Split a formula into tokens, reading typeset signs and decimal commas on the way."""

import math
import re
import unicodedata
from typing import NamedTuple

from xlrel import limits
from xlrel.errors import InputError

NUMBER, NAME, CALL, SIGN, RAISED, END = "number", "name", "call", "sign", "raised", "end"


class Token(NamedTuple):
    kind: str
    text: str
    position: int
    value: float = 0.0


_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FROM_SUPERSCRIPT = str.maketrans(_SUPERSCRIPTS + "⁺⁻", "0123456789+-")
# One character for one, so that positions in messages stay true.
_PLAIN: dict[int, int | str] = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **dict.fromkeys(map(ord, "−–—‐‑‒﹣"), "-"),
    **dict.fromkeys(map(ord, "×·⋅∙∗✕"), "*"),
    **dict.fromkeys(map(ord, "÷∕⁄"), "/"),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"), " "),
}
_SIGNS = {"≤": "<=", "≥": ">=", "≠": "<>", "≦": "<=", "≧": ">="}
_RAISED = f"[⁺⁻]?[{_SUPERSCRIPTS}]+"
_NAME = rf"(?![0-9{_SUPERSCRIPTS}])(?:(?![{_SUPERSCRIPTS}])[\w\u0300-\u036f]|(?<=\w)\.(?=\w))+"


def _number_pattern(point: str) -> re.Pattern[str]:
    return re.compile(rf"((?:[0-9]+(?:{point}[0-9]*)?|\.[0-9]+))(?:[eE]([+-]?[0-9]+)|\s*\*\s*10({_RAISED}))?")


_POINT_NUMBER, _COMMA_NUMBER = _number_pattern(r"\."), _number_pattern(r"(?:\.|,(?=[0-9]))")
_OTHER = re.compile(rf"({_NAME})(\s*\()?|({_RAISED})|(<=|>=|<>|\*\*|[-+*/^%(),;<>=≤≥≠≦≧])")
_SPACE = re.compile(r"\s*")
_OPENING = re.compile(r"\s*(\{\s*)?=?")
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_FILE_PREFIX = re.compile(r"^(?:_xlfn\.|_xludf\.|_xll\.)+", re.IGNORECASE)

_HINTS = {
    "$": "Use the variable's name, not a cell reference.",
    "!": "Use the variable's name, not a cell reference.",
    ":": "Use the variables' names, not a range.",
    '"': "A limit state holds no text.",
    "&": "A limit state holds no text; AND(a, b) joins conditions.",
    "[": "Use round brackets.",
    "{": "Use round brackets.",
    "√": "Write SQRT(...).",
}


def tokenize(formula: str) -> list[Token]:
    """The tokens, ending in END. A CALL token stands for a function's name and its opening bracket."""
    if len(formula) > limits.FORMULA_CHARACTERS:
        raise InputError(
            f"The formula has {len(formula):,} characters; the limit is {limits.FORMULA_CHARACTERS:,}. "
            "Split it into the rows of a calculation sheet."
        )
    text = formula.translate(_PLAIN).rstrip()
    opening = _OPENING.match(text)
    assert opening
    if opening[1] and text.endswith("}"):
        text = text[:-1]
    semicolons = ";" in text
    tokens: list[Token] = []
    open_calls: list[bool] = []
    position = opening.end()
    while (position := _skip_space(text, position)) < len(text):
        # Outside every function call a comma cannot separate arguments, so it is a decimal comma.
        comma_is_decimal = semicolons or True not in open_calls
        if match := (_COMMA_NUMBER if comma_is_decimal else _POINT_NUMBER).match(text, position):
            token = _number(match, "." if semicolons else ",")
        elif match := _OTHER.match(text, position):
            token = _other(match, semicolons)
        else:
            raise InputError(
                f'The formula cannot hold "{text[position]}", at character {position + 1}. '
                f"{_HINTS.get(text[position], 'Write it as you would in a cell.')}"
            )
        if token.kind == CALL or token.text == "(":
            open_calls.append(token.kind == CALL)
            if len(open_calls) > limits.FORMULA_DEPTH:
                raise InputError(
                    f"The formula is nested more than {limits.FORMULA_DEPTH} deep, at character {position + 1}. "
                    "Split it into the rows of a calculation sheet."
                )
        elif token.text == ")" and open_calls:
            open_calls.pop()
        tokens.append(token)
        position = match.end()
    _check_commas_agree(tokens, semicolons)
    return [*tokens, Token(END, "", len(text) + 1)]


def _skip_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    assert space
    return space.end()


def _number(match: re.Match[str], thousands_mark: str) -> Token:
    digits, position = match[1], match.start() + 1
    grouped = _MAYBE_THOUSANDS.fullmatch(match[0])
    if grouped and grouped[1] == thousands_mark:
        decimal = digits.replace(".", ",") if thousands_mark == "." else digits.replace(",", ".")
        raise InputError(
            f"{digits}, at character {position} of the formula, is ambiguous. "
            f"Write {digits.replace(thousands_mark, '')} or {decimal}."
        )
    exponent = match[2] or (match[3] or "0").translate(_FROM_SUPERSCRIPT)
    value = float(f"{digits.replace(',', '.')}e{exponent}")
    if not math.isfinite(value):
        raise InputError(f"The number at character {position} of the formula is too large.")
    return Token(NUMBER, match[0], position, value)


def _other(match: re.Match[str], semicolons: bool) -> Token:
    position = match.start() + 1
    if match[1]:
        name = unicodedata.normalize("NFKC", match[1])
        return Token(CALL, _FILE_PREFIX.sub("", name).upper(), position) if match[2] else Token(NAME, name, position)
    if match[3]:
        return Token(RAISED, match[3], position, float(match[3][:20].translate(_FROM_SUPERSCRIPT)))
    if match[4] == "**":
        raise InputError(f'The formula has "**" at character {position}. Write a power with ^, as in a cell.')
    if match[4] == "," and semicolons:
        raise InputError(
            f'The formula uses ";" between arguments, so the "," at character {position} must be a decimal comma. '
            "Use one separator throughout."
        )
    return Token(SIGN, _SIGNS.get(match[4], match[4]), position)


def _check_commas_agree(tokens: list[Token], semicolons: bool) -> None:
    decimal = next((token for token in tokens if token.kind == NUMBER and "," in token.text), None)
    if decimal and not semicolons and any(token.text == "," for token in tokens):
        raise InputError(
            f"The formula has a decimal comma in {decimal.text}, at character {decimal.position}, and other commas "
            'that are ambiguous. Use decimal points, or ";" between arguments.'
        )
