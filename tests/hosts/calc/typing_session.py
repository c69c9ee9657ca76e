"""Run by LibreOffice's own Python: starts Calc, reads its function help, types into a sheet, and prints JSON."""

import json
import os
import subprocess
import sys
import time

import uno
from com.sun.star.beans import NamedValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(300):
        try:
            return resolver.resolve(f"uno:{pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    raise TimeoutError("LibreOffice did not start")


def type_into(sheet):
    def enter(address, text):
        time.sleep(0.1)
        sheet.getCellRangeByName(address).setPropertyValue("FormulaLocal", text)
        return sheet.getCellRangeByName("B1").getString()

    return [enter("B1", "=probe_echo(A1)"), enter("A1", "0"), enter("A1", "2024-02-01")]


def make_a_mistake(sheet):
    messages = sheet.getCellRangeByName("D1:E2")
    messages.setArrayFormula("=org.xlrel.Functions.XLREL_MESSAGES()")
    before = messages.getDataArray()[1][1]
    sheet.getCellRangeByName("C1").setPropertyValue("FormulaLocal", "=PROBE_REFUSE()")
    shown = sheet.getCellRangeByName("C1").getString()
    for _ in range(50):
        if (after := messages.getDataArray()[1][1]) != before:
            break
        time.sleep(0.1)
    return [before, shown, after]


def keep_stored_values(context):
    """As a user's own profile does; a temporary one calculates everything on loading."""
    provider = context.getValueByName("/singletons/com.sun.star.configuration.theDefaultProvider")
    node = NamedValue("nodepath", "/org.openoffice.Office.Calc/Formula/Load")
    settings = provider.createInstanceWithArguments("com.sun.star.configuration.ConfigurationUpdateAccess", (node,))
    settings.setPropertyValue("OOXMLRecalcMode", 1)
    settings.commitChanges()


def change_an_input(desktop, path):
    document = desktop.loadComponentFromURL(uno.systemPathToFileUrl(path), "_blank", 0, ())
    try:
        was_modified = document.isModified()
        sheets = document.getSheets()
        sheets.getByName("Design").getCellRangeByName("cover_mean").setValue(6)
        on_the_curve = sheets.getByName("Age").getCellRangeByName("B14").getValue()
        return [was_modified, sheets.getByName("Design").getCellRangeByName("result_beta").getValue(), on_the_curve]
    finally:
        document.close(True)


def read_help(context):
    descriptions = context.ServiceManager.createInstanceWithContext("com.sun.star.sheet.FunctionDescriptions", context)
    entries = ({item.Name: item.Value for item in entry} for entry in descriptions)
    return {
        entry["Name"]: [entry["Description"], [[each.Name, each.Description] for each in entry["Arguments"] or ()]]
        for entry in entries
    }


def main():
    pipe = f"pipe,name=xlrel_test_{os.getpid()}"
    template, *program = sys.argv[1:]
    command = [*program, "--headless", "--norestore", f"--accept={pipe};urp;"]
    environment = {**os.environ, "PATH": os.defpath}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment):
        context = connect(pipe)
        desktop = context.getValueByName("/singletons/com.sun.star.frame.theDesktop")
        document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
        try:
            sheet = document.getSheets().getByIndex(0)
            seen = {"typed": type_into(sheet), "mistake": make_a_mistake(sheet), "help": read_help(context)}
            keep_stored_values(context)
            print(json.dumps(seen | {"changed": change_an_input(desktop, template)}))
        finally:
            document.close(True)
            desktop.terminate()


if __name__ == "__main__":
    main()
