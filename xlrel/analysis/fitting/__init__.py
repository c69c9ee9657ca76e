"""Distributions, response surfaces and chloride profiles fitted to measurements."""
