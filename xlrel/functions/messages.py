"""The latest error messages. A cell can only show #VALUE! or #NUM!, so the cause is kept here."""

from collections import deque
from typing import NamedTuple

from xlrel.errors import XlrelError


class Message(NamedTuple):
    function: str
    text: str


_latest: deque[Message] = deque(maxlen=50)


def record(function: str, error: XlrelError) -> None:
    """Put a message at the top of the list; one that is there already moves up."""
    message = Message(function, str(error))
    if message in _latest:
        _latest.remove(message)
    _latest.appendleft(message)


def latest() -> list[Message]:
    """The messages, newest first."""
    return list(_latest)


def clear() -> None:
    _latest.clear()
