"""Distributions and the map from standard normal space."""
