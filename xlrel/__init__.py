"""Reliability and service life of concrete structures, as spreadsheet functions."""

from xlrel.errors import InputError, SolveError, XlrelError
from xlrel.version import VERSION as __version__

__all__ = ["InputError", "SolveError", "XlrelError", "__version__"]
