"""Answers Calc's calls, by way of the worker."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from .cells import from_calc, to_calc
from .document import calls_any
from .link import Link, WorkerFailure
from .references import Ambiguous, References

MESSAGES = "XLREL_MESSAGES"
_MESSAGES_SHOWN = 6


class Functions:
    def __init__(self, command: list[str], spreadsheets: Callable[[], list[Any]]) -> None:
        self._link = Link(command)
        self._references = References(spreadsheets)
        # Errors that arose on this side wait here until a worker can put them among its messages.
        self._faults: list[list[str]] = []

    def call(self, name: str, document: Any, values: tuple[Any, ...]) -> Any:
        try:
            return to_calc(self._answer(name, document, values))
        except Exception as error:
            # Basic would answer an exception with a dialog, for which a LibreOffice with no window waits for ever.
            self._note(name, f"The add-in failed ({type(error).__name__}: {error}). Please report this.")
            return to_calc([[{"error": "#VALUE!"}]])
        finally:
            self._references.answered()

    def latest_messages(self) -> str:
        rows = self.call(MESSAGES, None, ())[1 : 1 + _MESSAGES_SHOWN]
        return "\n\n".join(": ".join(filter(None, row)) for row in rows)

    def loaded(self, document: Any, names: Iterable[str]) -> None:
        """Calc leaves an array formula that is out of sight uncalculated, and until then it passes on no change."""
        was_modified = document.isModified()
        if self._references.misread_while_loading(document):
            document.calculateAll()
        elif calls_any(document, names):
            document.calculate()
        if document.isModified() and not was_modified:
            document.setModified(False)

    def _answer(self, name: str, document: Any, values: tuple[Any, ...]) -> Any:
        arguments = [from_calc(value) for value in values]
        while arguments and arguments[-1] is None:
            arguments.pop()
        try:
            arguments = self._restored(name, document, arguments)
            rows = self._link.ask({"function": name, "arguments": arguments, "faults": self._faults})
        except (WorkerFailure, Ambiguous) as failure:
            self._note(name, str(failure))
            if name == MESSAGES:
                return [["Function", "Message"], [name, str(failure)]]
            return [[{"error": "#VALUE!"}]]
        self._faults = []
        return rows

    def _restored(self, name: str, document: Any, arguments: list[Any]) -> list[Any]:
        try:
            return self._references.restore(document, name, arguments)
        except Ambiguous:
            raise
        except Exception as error:
            # A document that is being closed, say, must not stop another from calculating.
            self._note(name, f"The cells were not checked for blanks and dates ({type(error).__name__}: {error}).")
            return arguments

    def _note(self, name: str, message: str) -> None:
        self._faults = [*self._faults[-20:], [name, message]]
