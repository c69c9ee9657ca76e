"""Limit states: the parser, the evaluator and the named models."""
