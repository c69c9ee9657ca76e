"""Reliability and service life of concrete structures, as spreadsheet functions.

`xlrel.functions` has the cell functions, `xlrel.Case` is the interface for scripts, and `xlrel.models` has the
deterioration models as functions of arrays.
"""

import importlib
from typing import TYPE_CHECKING, Any

from xlrel.analysis.observation import Observation
from xlrel.errors import InputError, SolveError, XlrelError
from xlrel.probability.variables import Variable
from xlrel.version import VERSION as __version__

if TYPE_CHECKING:
    from xlrel.api import Case

__all__ = ["Case", "InputError", "Observation", "SolveError", "Variable", "XlrelError", "__version__"]


def __getattr__(name: str) -> Any:
    """The solver loads on first use, so that `xlrel doctor` still runs where numpy is broken."""
    if name == "Case":
        return importlib.import_module("xlrel.api").Case
    if name in ("functions", "models"):
        return importlib.import_module(f"xlrel.{name}")
    raise AttributeError(f"module 'xlrel' has no attribute '{name}'")
