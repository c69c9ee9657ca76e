"""The UNO services. Only LibreOffice can import this module."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.frame import XTerminateListener

from .functions import Functions

_MODULE = "XlrelWrappers"
_SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text("utf-8"))
_INTERFACE: Any = uno.getClass(_SETTINGS["interface"])


def _spreadsheets() -> list[Any]:
    """Unlike the desktop, the event broadcaster also knows the documents that are still loading."""
    models = uno.getComponentContext().getValueByName("/singletons/com.sun.star.frame.theGlobalEventBroadcaster")
    return [model for model in models.createEnumeration() if hasattr(model, "getSheets")]


_FUNCTIONS = Functions(_SETTINGS["command"], _spreadsheets)


class AddIn(unohelper.Base, _INTERFACE):
    """Has a method for each function. Calc passes the calling document first."""

    def __init__(self, context: Any) -> None:
        pass


def _method(name: str) -> Any:
    return lambda self, document, *values: _FUNCTIONS.call(name, document, values)


for _name in _SETTINGS["functions"]:
    setattr(AddIn, _name, _method(_name))


class WrapperLoader(unohelper.Base, XTerminateListener):
    """Lends the Basic wrappers to the user's Standard library, the only one that a cell can call, for this run.

    Calc makes one of each sheet.AddIn service just before it first looks for a function that it does not know.
    """

    def __init__(self, context: Any) -> None:
        libraries = context.ServiceManager.createInstanceWithContext(
            "com.sun.star.script.ApplicationScriptLibraryContainer", context
        )
        libraries.loadLibrary("Standard")
        self._library = libraries.getByName("Standard")
        self._withdraw()
        self._library.insertByName(_MODULE, Path(__file__).with_name("wrappers.bas").read_text("utf-8"))
        context.getValueByName("/singletons/com.sun.star.frame.theDesktop").addTerminateListener(self)

    def notifyTermination(self, event: Any) -> None:
        self._withdraw()

    def queryTermination(self, event: Any) -> None:
        pass

    def disposing(self, event: Any) -> None:
        pass

    def _withdraw(self) -> None:
        if self._library.hasByName(_MODULE):
            self._library.removeByName(_MODULE)


IMPLEMENTATIONS = unohelper.ImplementationHelper()
# Were the add-in itself a sheet.AddIn, Calc would ignore the names under which it is saved in an .xlsx.
IMPLEMENTATIONS.addImplementation(AddIn, _SETTINGS["service"], (_SETTINGS["service"],))
IMPLEMENTATIONS.addImplementation(WrapperLoader, _SETTINGS["service"] + "Loader", ("com.sun.star.sheet.AddIn",))
