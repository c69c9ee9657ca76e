"""A mixture of normal densities to sample from, placed on design points or fitted to failing draws."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.batch import Array
from xlrel.probability.draws import REPLICATES, RUN

_MOST_COMPONENTS = 208
_MOST_CLUSTERS = 16


class Component(NamedTuple):
    """A draw is mean + axes @ (scales * z). The axes are orthonormal; None stands for the variables' own."""

    share: float
    mean: Array
    axes: Array | None
    scales: Array | float


class Mixture:
    """Each component takes a fixed part of every run of points, and its weight is exactly that part."""

    def __init__(self, components: Sequence[Component]) -> None:
        self.components = sorted(components, key=lambda each: -each.share)[:_MOST_COMPONENTS]
        shares = np.array([each.share for each in self.components])
        ends = np.rint(np.cumsum(shares) / shares.sum() * (RUN - len(shares))).astype(int) + np.arange(len(shares)) + 1
        self._edges = np.concatenate([[0], ends]) * REPLICATES
        self._log_weights = np.log(np.diff(self._edges) / self._edges[-1])
        self._means = np.array([each.mean for each in self.components])

    def draw(self, z: Array) -> Array:
        u = np.empty_like(z)
        for (_, mean, axes, scales), start, end in zip(self.components, self._edges, self._edges[1:], strict=False):
            part = z[:, start:end]
            u[:, start:end] = (part * scales if axes is None else (axes * scales) @ part) + mean[:, None]
        return u

    def weights(self, u: Array) -> Array:
        """The standard normal density over the mixture's."""
        half_square = 0.5 * (u * u).sum(0)
        logs = self._means @ u - 0.5 * (self._means**2).sum(1)[:, None]
        for row, (_, mean, axes, scales) in enumerate(self.components):
            if isinstance(scales, np.ndarray):
                assert axes is not None
                z = (axes / scales).T @ (u - mean[:, None])
                logs[row] = half_square - 0.5 * (z * z).sum(0) - np.log(scales).sum()
            elif scales != 1:
                logs[row] = half_square - (half_square - logs[row]) / scales**2 - len(mean) * math.log(scales)
        logs += self._log_weights[:, None]
        largest = logs.max(0, initial=-np.inf)
        return np.exp(-largest) / np.exp(logs - largest).sum(0)


def scaled(components: Sequence[Component], share: float) -> list[Component]:
    total = sum(each.share for each in components)
    return [each._replace(share=each.share * share / total) for each in components]


def lookout(dimension: int, distance: float) -> Component:
    """A wide density that reaches `distance` all round. A failure mode that was missed shows up in its draws."""
    return Component(0.125, np.zeros(dimension), None, math.sqrt(1 + distance**2 / dimension))


def at_points(points: Array) -> list[Component]:
    """A unit normal on each column, weighted mostly by the probability beyond it."""
    distance = np.linalg.norm(points, axis=0)
    log_tail = special.log_ndtr(-distance)
    shares = np.exp(0.75 * (log_tail - log_tail.max(initial=-np.inf)))
    return [Component(share, point, _facing(point), 1.0) for share, point in zip(shares, points.T, strict=True)]


def _facing(point: Array) -> Array | None:
    """A reflection that turns the first axis along the point, for the draws are most even along that axis."""
    mirror = point / max(float(np.linalg.norm(point)), 1e-300)
    mirror[0] += 1 if mirror[0] >= 0 else -1
    return np.eye(len(point)) - 2 * np.outer(mirror, mirror) / (mirror @ mirror)


def fitted(draws: Array, worth: float, rng: np.random.Generator) -> list[Component]:
    """Components that follow these equally weighted draws, which are worth `worth` independent ones.

    Each cluster gets a close fit, and a broad one whose tails keep the weights bounded.
    """
    dimension, count = draws.shape
    label = _clusters(draws, worth, rng)
    components = []
    for cluster in np.unique(label):
        members = draws[:, label == cluster]
        share = members.shape[1] / count
        mean = members.mean(1)
        variances, axes = _covariance(members - mean[:, None], share * worth)
        variances = variances * (1 + min(0.3, 2 / dimension))
        components.append(Component(0.7 * share, mean, axes, np.sqrt(np.maximum(variances, 1e-8))))
        components.append(Component(0.3 * share, mean, axes, np.sqrt(np.maximum(variances, 1))))
    return components


def _covariance(centred: Array, worth: float) -> tuple[Array, Array]:
    """Variances that differ by no more than chance would make them (Marchenko and Pastur) are pooled."""
    dimension, count = centred.shape
    if worth < 10:
        return np.ones(dimension), np.eye(dimension)
    variances, axes = np.linalg.eigh(centred @ centred.T / count)
    noise, typical = math.sqrt(dimension / worth), variances.mean()
    pooled = (variances < typical * (1 + noise) ** 2) & ((variances > typical * (1 - noise) ** 2) | (noise > 0.7))
    if pooled.any():
        variances[pooled] = variances[pooled].mean()
    return variances, axes


def _clusters(draws: Array, worth: float, rng: np.random.Generator) -> Array:
    """Labels by k-means, with as many clusters as Schwarz's criterion will pay for."""
    dimension, count = draws.shape
    squares = (draws * draws).sum(0)
    centres = draws.mean(1)[None]
    best, best_score, misses = np.zeros(count, int), -np.inf, 0
    while misses < 2 and len(centres) <= _MOST_CLUSTERS:
        for _ in range(6):
            distances = squares - 2 * centres @ draws + (centres * centres).sum(1)[:, None]
            members = distances.argmin(0) == np.arange(len(centres))[:, None]
            sizes = members.sum(1)
            centres = members @ draws.T / np.maximum(sizes, 1)[:, None]
        fit = special.logsumexp(np.log(np.maximum(sizes, 1e-9) / count)[:, None] - distances / 2, axis=0).mean()
        score = worth * fit - len(centres) * (dimension + 1) * math.log(max(worth, 2)) / 2
        misses = 0 if score > best_score else misses + 1
        if not misses:
            best, best_score = distances.argmin(0), score
        odds = np.maximum(distances.min(0), 1e-9) ** 2
        centres = np.vstack([centres, draws[:, rng.choice(count, len(centres), p=odds / odds.sum())].T])
    return best
