"""Packaging and transport between a spreadsheet and the cell functions. No numerics."""
