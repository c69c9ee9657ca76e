"""Reach the solver as the add-in's VBA does: through xlwings's DLL and COM server. Windows only."""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlrel.errors import XlrelError
from xlrel.hosts.excel.launch import Launch

_START, _STOP = 1, -1


class _Variant(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_ushort),
        ("reserved", ctypes.c_ushort * 3),
        ("pointer", ctypes.c_void_p),
        ("record", ctypes.c_void_p),
    )


@contextmanager
def connect(launch: Launch) -> Iterator[Any]:
    """Start the server with the add-in's command, give its COM object, and stop it afterwards."""
    if sys.platform != "win32":
        raise XlrelError("The DLL runs only on Windows.")
    import pythoncom
    from win32com.client.dynamic import DumbDispatch

    dll = Path(launch.dll_folder, launch.dll_name(8 * ctypes.sizeof(ctypes.c_void_p)))
    activate = ctypes.WinDLL(str(dll)).XLPyDLLActivateAuto
    command = launch.command.encode("mbcs")
    result = _Variant()
    if activate(ctypes.byref(result), command, _START) != 0:
        raise XlrelError(" ".join(ctypes.wstring_at(result.pointer).split()))
    try:
        yield DumbDispatch(pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch))
    finally:
        activate(ctypes.byref(result), command, _STOP)
