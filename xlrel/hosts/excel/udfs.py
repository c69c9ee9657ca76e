"""Every cell function as an xlwings UDF: the module to name in xlwings's own "Import Functions"."""

import inspect
from typing import Any

import xlwings

from xlrel.errors import InputError
from xlrel.functions import REGISTRY, messages
from xlrel.functions.registry import CellFunction
from xlrel.hosts.excel import values
from xlrel.hosts.excel.converter import Cells
from xlrel.hosts.excel.names import argument_names
from xlrel.hosts.excel.vba import CATEGORY


def _error_value(code: str) -> Any:
    """The one error value that pywin32 can send. Raising instead would put text in the cell, which passes `>`."""
    import pythoncom

    return pythoncom.ArgNotFound


def _declare(function: CellFunction) -> Any:
    def udf(*arguments: Any) -> list[list[Any]]:
        for argument in arguments:
            if isinstance(argument, InputError):
                messages.record(function.name, argument)
                return [[_error_value(argument.code)]]
        return values.calculate(function.name, arguments, _error_value)

    named = dict(zip(argument_names(function), function.arguments, strict=True))
    plain = inspect.Parameter.POSITIONAL_OR_KEYWORD
    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = values.clipped(function.summary)
    udf.__annotations__ = {}  # xlwings would take them for converters.
    udf.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(name, plain, default=None if argument.optional else inspect.Parameter.empty)
            for name, argument in named.items()
        ]
    )
    for name, argument in named.items():
        xlwings.arg(name, Cells, doc=values.clipped(argument.help))(udf)
    xlwings.ret("raw")(udf)
    # Last, because `arg` and `ret` each put the category and volatility back to their defaults.
    return xlwings.func(category=CATEGORY, volatile=function.volatile)(udf)


globals().update({name: _declare(function) for name, function in REGISTRY.items()})
