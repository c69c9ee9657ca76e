"""The errors that xlrel raises. An instance also stands for an error value in a cell."""

from collections.abc import Iterable
from difflib import get_close_matches


class XlrelError(Exception):
    """Bad input or a failed solve. `code` is the error value that a cell shows."""

    code = "#VALUE!"


class InputError(XlrelError):
    """The input is wrong or ambiguous."""


class SolveError(XlrelError):
    """The input is sound, but it has no answer that can be trusted."""

    code = "#NUM!"


class CellError(XlrelError):
    """An error value, such as #DIV/0!, that an input cell holds and that is passed on."""

    def __init__(self, code: str, message: str = "") -> None:
        super().__init__(message or f"An input cell holds {code}. Mend that cell first.")
        self.code = code


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest choice; empty if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=0.6)
    return f" Did you mean {by_folded[near[0]]}?" if near else ""
