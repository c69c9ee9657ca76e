"""A mixture of normal densities to sample from."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import special

from xlrel.analysis.auto.tilted import Tilted
from xlrel.batch import Array
from xlrel.probability.draws import REPLICATES, RUN

_MOST_COMPONENTS = 208


class Component(NamedTuple):
    """Its SD is `scale`, except along a few orthonormal `axes` (columns), where it is `stretches`."""

    share: float
    mean: Array
    scale: float = 1.0
    axes: Array | None = None
    stretches: Array | None = None

    def draw(self, z: Array) -> Array:
        # The draws are most even along their first axis, so a reflection turns that towards the mean.
        mirror = self.mean / max(float(np.linalg.norm(self.mean)), 1e-300)
        mirror[0] += 1 if mirror[0] >= 0 else -1
        z = z - np.outer(2 * mirror / (mirror @ mirror), mirror @ z)
        u = z * self.scale + self.mean[:, None]
        if self.axes is not None and self.stretches is not None:
            u += (self.axes * (self.stretches - self.scale)) @ (self.axes.T @ z)
        return u


Density: TypeAlias = Component | Tilted


def log_ratios(components: Sequence[Density], u: Array) -> Array:
    """The logarithm of each component's density over the standard normal's, a row for each component."""
    means = np.array([each.mean if isinstance(each, Component) else np.zeros(len(u)) for each in components])
    half_square = 0.5 * np.einsum("ij,ij->j", u, u)
    logs = means @ u
    logs -= 0.5 * (means**2).sum(1)[:, None]
    for row, component in enumerate(components):
        if isinstance(component, Tilted):
            logs[row] = component.log_ratio(u)
            continue
        _, mean, scale, axes, stretches = component
        if scale != 1:
            logs[row] = half_square - (half_square - logs[row]) / scale**2 - len(mean) * math.log(scale)
        if axes is not None and stretches is not None:
            along = axes.T @ u - (mean @ axes)[:, None]
            logs[row] -= 0.5 * (stretches**-2 - scale**-2) @ (along * along) + np.log(stretches / scale).sum()
    return logs


def relative(logs: Array) -> tuple[Array, Array]:
    """Each column's largest logarithm, and the densities relative to it. Underflow is cut off, as it is slow."""
    largest = logs.max(0, initial=-np.inf)
    return largest, np.exp(np.maximum(logs - largest, -100))


class Mixture:
    """Each component takes a fixed part of every run of points, and its weight is exactly that part."""

    def __init__(self, components: Sequence[Density], dimension: int) -> None:
        self.dimension = dimension
        self.components = sorted(components, key=lambda each: -each.share)[:_MOST_COMPONENTS]
        shares = np.array([each.share for each in self.components])
        ends = np.rint(np.cumsum(shares) / shares.sum() * (RUN - len(shares))).astype(int) + np.arange(len(shares)) + 1
        self._edges = np.concatenate([[0], ends]) * REPLICATES
        self._shares = np.diff(self._edges) / self._edges[-1]

    def draw(self, z: Array) -> Array:
        u = np.empty_like(z)
        for component, start, end in zip(self.components, self._edges, self._edges[1:], strict=False):
            u[:, start:end] = component.draw(z[:, start:end])
        return u

    def weights(self, u: Array) -> Array:
        """The standard normal density over the mixture's."""
        largest, densities = relative(log_ratios(self.components, u))
        return np.exp(-largest) / (self._shares @ densities)


def scaled(components: Sequence[Density], share: float) -> list[Density]:
    total = sum(each.share for each in components)
    return [each._replace(share=each.share * share / total) for each in components]


def lookout(share: float, dimension: int, distance: float) -> Component:
    """A wide density that reaches `distance` all round. A failure mode that was missed shows up in its draws."""
    return Component(share, np.zeros(dimension), math.sqrt(1 + distance**2 / dimension))


def at_points(points: Array) -> list[Component]:
    """A unit normal on each column, weighted mostly by the probability beyond it."""
    log_tail = special.log_ndtr(-np.linalg.norm(points, axis=0))
    shares = np.exp(0.75 * (log_tail - log_tail.max(initial=-np.inf)))
    return [Component(share, point) for share, point in zip(shares, points.T, strict=True)]


def with_broad_twins(components: Sequence[Density]) -> list[Density]:
    """A component narrower than the standard normal can give unbounded weights. A broad twin bounds them."""
    result: list[Density] = []
    for each in components:
        if (
            isinstance(each, Tilted)
            or min(each.scale, 1.0 if each.stretches is None else each.stretches.min(initial=1)) >= 1
        ):
            result.append(each)
            continue
        stretches = None if each.stretches is None else np.maximum(each.stretches, 1)
        broad = each._replace(share=0.25 * each.share, scale=max(each.scale, 1), stretches=stretches)
        result += [each._replace(share=0.75 * each.share), broad]
    return result
