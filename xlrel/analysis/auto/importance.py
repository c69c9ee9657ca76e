"""Importance sampling from a mixture, on replicates of evenly spread draws."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlrel.analysis.auto.mixture import Mixture
from xlrel.analysis.blocks import effective_samples
from xlrel.batch import Array
from xlrel.probability.draws import REPLICATES, RUN, quasi_block

_KEPT_BLOCKS = 8


class Integral(NamedTuple):
    """`undefined` is the part of `value` where g has none. `hits` are draws in the event, with their `weights`."""

    value: float
    relative_error: float
    undefined: float
    hits: Array
    weights: Array

    @property
    def worth(self) -> float:
        """How many plain draws the hits are worth."""
        weights = self.weights / self.weights.max(initial=1e-300)
        return float(effective_samples(weights.sum(), np.square(weights).sum()))


def integrate(
    event: Callable[[Array], tuple[Array, Array]],
    mixture: Mixture,
    seed: int,
    shortfall: Callable[[float, float], float],
    most_blocks: int,
    persist: bool = False,
) -> Integral:
    """Double the draws until `shortfall(value, relative error)`, the error over the error wanted, is at most 1.

    `event` gives each draw's weight in the event, 0 outside it, and whether g is undefined there. Unless told to
    `persist`, this stops as soon as `most_blocks` look too few.
    """
    dimension = len(mixture.components[0].mean)
    sums, undefined, kept = np.zeros(REPLICATES), 0.0, []
    done = 0
    while True:
        for block in range(done, max(2 * done, 1)):
            u = mixture.draw(quasi_block(block, seed, dimension))
            inside, missing = event(u)
            hit = np.flatnonzero(inside)
            hits = u.take(hit, axis=1)
            weights = mixture.weights(hits) * inside[hit]
            sums += np.bincount(hit % REPLICATES, weights, REPLICATES)
            undefined += weights[missing[hit]].sum()
            if block < _KEPT_BLOCKS:
                kept.append((hits, weights))
        done = max(2 * done, 1)
        mean = sums.mean()
        value = float(mean / (done * RUN))
        error = float((sums / mean).std(ddof=1) / math.sqrt(REPLICATES)) if mean > 0 else math.inf
        short = shortfall(value, error)
        hopeless = short**2 * done > 2 * most_blocks and (not persist or mean == 0)
        if short <= 1 or done >= most_blocks or hopeless:
            hits, weights = (np.concatenate(part, axis=-1) for part in zip(*kept, strict=True))
            return Integral(value, error, undefined / (done * RUN * REPLICATES), hits, weights)
