"""The process that calculates for the Calc add-in: a line of JSON in, a line of JSON out, until its input ends."""

import json
import math
import os
import sys
from typing import Any

from xlrel.errors import CellError, SolveError, XlrelError
from xlrel.functions import messages
from xlrel.functions.registry import call_for_host
from xlrel.hosts.dates import date_of


def answer(request: dict[str, Any]) -> list[list[Any]]:
    for function, text in request.get("faults", ()):
        messages.record(function, SolveError(text))
    rows = call_for_host(request["function"], [_argument(each) for each in request["arguments"]])
    return [[_result(cell) for cell in row] for row in rows]


def main() -> None:
    # Whatever a library prints, from C too, must stay off the pipe.
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)
        for line in sys.stdin.buffer:
            pipe.write(json.dumps(answer(json.loads(line))).encode("ascii") + b"\n")
            pipe.flush()


def _argument(value: Any) -> Any:
    if isinstance(value, list):
        return [[cell if type(cell) is float else _argument(cell) for cell in row] for row in value]
    if isinstance(value, dict):
        return date_of(value["date"]) if "date" in value else CellError(value["error"])
    return value


def _result(cell: Any) -> Any:
    if isinstance(cell, XlrelError):
        return {"error": cell.code}
    if cell is None or isinstance(cell, str):
        return cell
    return float(cell) if math.isfinite(cell) else {"error": SolveError.code}


if __name__ == "__main__":
    main()
