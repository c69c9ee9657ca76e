"""Exact derivatives of a function written for numpy, by recording what it does and differentiating that in reverse."""
