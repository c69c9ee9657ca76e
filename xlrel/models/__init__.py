"""Deterioration models: pure functions of arrays, each written once for cells, limit states and Python."""

from xlrel.models import carbonation, chloride, corrosion, life365, slab  # noqa: F401 (importing declares them)
from xlrel.models.declare import MODELS

__all__ = ["MODELS"]
