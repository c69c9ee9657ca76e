"""`xlrel doctor`: check each link from a cell to the solver, and say how to mend the broken ones."""

import math
import platform
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib import metadata

from xlrel.errors import XlrelError
from xlrel.version import VERSION

Check = Callable[[], str]

# R - S is normal with mean 5 and variance 2.
_QUESTION = ("BETA_AFOSM", "R-S", "R=N(10,1); S=N(5,1)")
_ANSWER = 5 / math.sqrt(2)
_PATIENCE_SECONDS = 120
_PIP = f'"{sys.executable}" -m pip'
_REINSTALL = f"Install xlrel again in this Python, with {_PIP} install --force-reinstall and the same file or address."


def run() -> int:
    """Print a line for each check. Gives the exit status: 1 if any failed."""
    failures = 0
    for title, check in _checks():
        try:
            status, text = ("skip", check) if isinstance(check, str) else ("ok", check())
        except XlrelError as error:
            status, text = "FAIL", str(error)
        except Exception as error:  # A doctor must outlive what it examines.
            status, text = "FAIL", f"{type(error).__name__}: {error}. {_REINSTALL}"
        failures += status == "FAIL"
        print(f"{status:<5} {title}: {text}", flush=True)
    print(f"{failures} of these failed. Mend them from the top down." if failures else "Every check passed.")
    return int(failures > 0)


def _checks() -> Iterator[tuple[str, Check | str]]:
    """Each title with its check, or with the reason why it does not apply."""
    yield "Python", _python
    yield "Packages", _packages
    yield "Solver", _solver
    try:
        from xlrel.hosts import calc, excel
        from xlrel.hosts.excel import checks
    except ImportError as error:
        yield "Excel and Calc", f"they cannot be checked until the failures above are mended ({error})"
        return
    if excel.is_present():
        yield "Excel", checks.program
        yield "Python for Excel", checks.interpreter
        yield "xlwings DLL", checks.dll
        yield "Excel add-in", checks.addin
        yield "Excel settings", checks.settings
        yield "Round trip through the DLL", lambda: _judged(checks.ask_server(*_QUESTION))
    else:
        yield "Excel", "not found" if sys.platform == "win32" else "xlwings's worksheet functions are Windows-only"
    yield "Calc extension", calc.check if calc.is_present() else "LibreOffice not found"


def _python() -> str:
    return f"{platform.python_version()} at {sys.executable}, with xlrel {VERSION}"


def _packages() -> str:
    try:
        requirements = [line for line in metadata.requires("xlrel") or () if "extra ==" not in line]
    except metadata.PackageNotFoundError:
        raise XlrelError(f"xlrel runs from a folder, not installed. In that folder, run: {_PIP} install .") from None
    found = []
    for requirement in requirements:
        name = re.split(r"[^\w.-]", requirement)[0]
        remedy = f'Run: {_PIP} install "{requirement}"'
        try:
            version = metadata.version(name)
        except metadata.PackageNotFoundError:
            raise XlrelError(f"{name} is not installed. {remedy}") from None
        if not _meets(version, requirement):
            raise XlrelError(f"{name} is at {version}, but xlrel needs {requirement}. {remedy}")
        found.append(f"{name} {version}")
    return ", ".join(found)


def _meets(version: str, requirement: str) -> bool:
    def numbers(text: str) -> list[int]:
        return [*map(int, re.findall(r"\d+", text)), 0, 0][:3]

    have = numbers(version)
    return all(
        {">=": have >= numbers(bound), "==": have == numbers(bound), "<": have < numbers(bound)}[relation]
        for relation, bound in re.findall(r"(>=|==|<)\s*(\d[\d.]*)", requirement)
    )


def _solver() -> str:
    """In a new process that ignores PYTHONPATH and the current folder, as those of the add-ins do."""
    script = "import sys, xlrel.functions as f; print(getattr(f, sys.argv[1])(*sys.argv[2:]))"
    command = [sys.executable, "-E", "-P", "-c", script, *_QUESTION]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        raise XlrelError(f"No answer in {_PATIENCE_SECONDS} s. Allow Python in your antivirus program.") from None
    if done.returncode:
        cause = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
        raise XlrelError(f"A new Python process cannot run it ({cause}). {_REINSTALL}")
    return _judged(float(done.stdout))


def _judged(index: object) -> str:
    if not isinstance(index, float) or not math.isclose(index, _ANSWER, rel_tol=1e-6):
        raise XlrelError(f"{_QUESTION[0]} gives {index!r} where {_ANSWER:.4f} is right. {_REINSTALL}")
    return f"{_QUESTION[0]} gives {index:.4f}, as it should"
