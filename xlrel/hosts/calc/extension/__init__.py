"""The part of the add-in that runs inside LibreOffice, on its own Python: 3.8 or newer, standard library only.

These files are copied into the .oxt as the package `xlrel_calc`, so they import one another relatively.
"""
