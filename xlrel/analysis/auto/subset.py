"""Subset simulation (Au and Beck): a population of draws, moved level by level into a rare event."""

import math
from collections.abc import Callable

import numpy as np

from xlrel.batch import Array

# Below this, an event that has not been reached counts as impossible.
NEGLIGIBLE = 1e-16
_KEPT_SHARE = 0.15
_MOVES = 4
_MOST_LEVELS = 40


def population_size(dimension: int) -> int:
    return 1500 + 15 * dimension


def _shape(u: Array) -> tuple[Array, Array]:
    """The population's principal axes and the room along each. A precise measurement leaves very little on one."""
    variances, axes = np.linalg.eigh(np.atleast_2d(np.cov(u)))
    return axes, np.sqrt(np.clip(9 * variances, 1e-20, 1))[:, None]


def subset(
    score: Callable[[Array], tuple[Array, Array | None]], u: Array, rng: np.random.Generator
) -> tuple[Array, float] | None:
    """Draws whose score is <= 0, and a rough probability of that; None if it is negligible.

    `score` also gives each draw's likelihood, or None. `u` is a population that already follows that likelihood.
    """
    count = u.shape[1]
    values, weights = score(u)
    probability, stride = 1.0, 0.6
    for _ in range(_MOST_LEVELS):
        level = max(np.partition(values, int(_KEPT_SHARE * count))[int(_KEPT_SHARE * count)], 0.0)
        if level > 0 and np.count_nonzero(values <= level) > 0.5 * count:
            # On a plateau of g, only the draws already below it can lead on.
            level = max(values[values < level].max(initial=-np.inf), 0.0)
        seeds = np.flatnonzero(values <= level)
        probability *= len(seeds) / count
        if probability < NEGLIGIBLE:
            return None
        chosen = np.resize(rng.permutation(seeds), count)
        u, values, weights = u[:, chosen], values[chosen], None if weights is None else weights[chosen]
        axes, widths = _shape(u) if weights is not None else (None, 1.0)
        for _ in range(_MOVES if level > 0 else 2 * _MOVES):
            # This move keeps the standard normal law by itself, in any number of variables and along any axes.
            strides = stride * widths
            trial = np.sqrt(1 - strides**2) * (u if axes is None else axes.T @ u) + strides * rng.standard_normal(
                u.shape
            )
            trial = trial if axes is None else axes @ trial
            trial_values, trial_weights = score(trial)
            accepted = trial_values <= level
            if weights is not None and trial_weights is not None:
                accepted &= rng.random(count) * weights < trial_weights
                weights = np.where(accepted, trial_weights, weights)
            u, values = np.where(accepted, trial, u), np.where(accepted, trial_values, values)
            stride = min(stride * math.exp(1.5 * (accepted.mean() - 0.4)), 0.95)
        if level == 0:
            return u, probability
    return None
