"""The probability of failing in any year up to an age, when some variables are drawn anew each year."""

from collections.abc import Collection

import numpy as np

from xlrel.analysis import blocks
from xlrel.analysis.estimates import Estimates
from xlrel.analysis.monte_carlo import from_tallies, tally
from xlrel.analysis.problem import Problem, spread
from xlrel.batch import Array, Real
from xlrel.formula.names import AGE
from xlrel.probability.draws import BLOCK, random_block
from xlrel.probability.space import NormalSpace


def cumulative(problem: Problem, renewed: Collection[str]) -> Estimates:
    """The problem's ages are whole years. Points that differ only in age share one run through the years."""
    years = spread(problem.fixed[AGE], (problem.size,)).astype(int)
    only_age = not any(marginal.swept for marginal in problem.space.marginals) and not any(
        isinstance(value, np.ndarray) for name, value in problem.fixed.items() if name != AGE
    )
    groups = [np.arange(problem.size)] if only_age else _alike(problem)
    evaluations = sum(int(years[group].max()) for group in groups)
    blocks.check_samples(problem.take(0), problem.sampling.samples, evaluations)
    totals = np.empty((problem.size, 7))
    for group in groups:
        totals[group] = _by_year(problem.take(int(group[0])), renewed, int(years[group].max()))[years[group]]
    return from_tallies(problem, totals)


def _alike(problem: Problem) -> list[Array]:
    numbers = [value for name, value in problem.fixed.items() if name != AGE]
    numbers += [moment for marginal in problem.space.marginals for moment in (marginal.mean, marginal.sd)]
    swept = np.array([value for value in numbers if isinstance(value, np.ndarray)]).T
    label = np.unique(swept, axis=0, return_inverse=True)[1].ravel()
    return np.split(np.argsort(label, kind="stable"), np.cumsum(np.bincount(label))[:-1])


def _by_year(problem: Problem, renewed: Collection[str], last: int) -> Array:
    """The tallies of failure by the end of each year from 0 to `last`."""
    space = problem.space
    fresh = [at for at, name in enumerate(space.names) if name in renewed]
    carried, loading = _conditional(space, fresh)
    begin = problem.program.staged(frozenset([AGE, *(space.names[at] for at in fresh)]))

    def work(block: int) -> Array:
        u = blocks.plain_draws(problem, block)
        inputs: dict[str, Real] = problem.inputs(u)
        weights = problem.likelihood(inputs, u.shape[1:]) if problem.findings else None
        finish, kept = begin(inputs), carried @ u
        failed, undefined = np.zeros((2, u.shape[1]), bool)
        tallies = [tally(failed, undefined, weights)]
        for year in range(1, last + 1):
            draws = random_block(block, problem.sampling.seed, len(fresh), year)[:, : u.shape[1]]
            scores = draws if space.mixing is None else kept + loading @ draws
            for at, score in zip(fresh, scores, strict=True):
                inputs[space.names[at]] = space.marginals[at].from_normal(score)
            inputs[AGE] = float(year)
            g = spread(finish(inputs), u.shape[1:])
            undefined |= np.isnan(g) & ~failed
            failed |= problem.fails(g)
            tallies.append(tally(failed, undefined, weights))
        return np.array(tallies, float)

    numbers = blocks.block_range(problem)
    return sum(blocks.in_order(work, numbers, len(numbers) * BLOCK * last * problem.cost), np.zeros((last + 1, 7)))


def _conditional(space: NormalSpace, fresh: list[int]) -> tuple[Array, Array]:
    """Renewed scores are `carried @ u + loading @ draws`, which keeps their correlation with the lasting variables."""
    mixing = np.eye(len(space.names)) if space.mixing is None else space.mixing
    lasting = np.delete(mixing, fresh, axis=0)
    carried = mixing[fresh] @ np.linalg.pinv(lasting) @ lasting if lasting.size else 0 * mixing[fresh]
    rest = mixing[fresh] - carried
    variances, axes = np.linalg.eigh(rest @ rest.T)
    return carried, (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T
