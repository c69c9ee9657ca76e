"""The cell functions against OpenTURNS and Pystra, on the harbour problem typed as the user's own formula.

python -m pip install ".[bench]" && python -m tests.benchmarks.peers

xlrel is timed from the cells: reading the table is included, and a mean changes on every call. Each peer keeps its
parsed function between calls and is tried with each of its solvers; the fastest one that is right is compared.
"""

import itertools
import math

import numpy as np
import openturns as ot
import pystra
from scipy import special

from tests.benchmarks.timing import race
from xlrel.functions import BETA_AFOSM, PF_MCS
from xlrel.probability import draws

FORMULA = "Ccr-Cs*ERFC(x/(2000*SQRT(D*t*31536000)))"
NAMES = ["Ccr", "Cs", "x", "D"]
AGE = 100.0
SAMPLES = 1_000_000
_calls = itertools.count()


def fresh_means():
    return [1.2, 13.0, 70.0 + 1e-7 * next(_calls), 2e-13]


def table():
    rows = [[name, "normal", mean, 0.1] for name, mean in zip(NAMES, fresh_means(), strict=True)]
    return [["Name", "Distribution", "Mean", "COV"], *rows]


_SYMBOLIC = ot.SymbolicFunction(NAMES, [f"Ccr-Cs*erfc(x/(2000*sqrt(D*{AGE}*31536000)))"])


def openturns_variables(cover=None):
    means = fresh_means()
    means[2] = cover or means[2]
    return ot.Normal(means, [0.1 * mean for mean in means])


def openturns_form(solver, cover=None, start=None):
    variables = openturns_variables(cover)
    event = ot.ThresholdEvent(ot.CompositeRandomVector(_SYMBOLIC, ot.RandomVector(variables)), ot.LessOrEqual(), 0.0)
    solver.setStartingPoint(variables.getMean() if start is None else start)
    form = ot.FORM(solver, event)
    form.run()
    return form.getResult()


def openturns_sweep(solver, covers):
    """Each point starts from the design point before it."""
    start, indices = None, []
    for cover in covers:
        result = openturns_form(solver, cover, start)
        start = result.getPhysicalSpaceDesignPoint()
        indices.append(result.getGeneralisedReliabilityIndex())
    return indices


def numpy_g(Ccr, Cs, x, D):
    return Ccr - Cs * special.erfc(x / (2000 * np.sqrt(D * AGE * 31536000)))


def pystra_model():
    model = pystra.StochasticModel()
    for name, mean in zip(NAMES, fresh_means(), strict=True):
        model.addVariable(pystra.Normal(name, mean, 0.1 * mean))
    return model


def pystra_form():
    form = pystra.Form(stochastic_model=pystra_model(), limit_state=pystra.LimitState(numpy_g))
    form.run()
    return float(np.squeeze(form.getBeta()))


def openturns_sample():
    return _SYMBOLIC(openturns_variables().getSample(SAMPLES)).computeEmpiricalCDF([0.0])


def openturns_draws_numpy_g():
    return float(np.mean(numpy_g(*np.asarray(openturns_variables().getSample(SAMPLES)).T) <= 0))


def first_sampling_call():
    draws.forget()
    return PF_MCS(FORMULA, table(), AGE, "samples", SAMPLES)


def compare(work, ours, peers, tolerance, rounds, calls=1):
    expected = np.ravel(ours())
    right = {name: peer for name, peer in peers.items() if np.allclose(peer(), expected, rtol=0, atol=tolerance)}
    seconds = race({"xlrel": ours, **right}, rounds, calls)
    own = seconds.pop("xlrel")
    name = min(seconds, key=seconds.get)
    ratio = round(seconds[name] / own, 1 - math.floor(math.log10(seconds[name] / own)))
    print(f"| {work} | {1e3 * own:.3g} | {name}: {1e3 * seconds[name]:,.4g} | {ratio:g}x |", flush=True)


def main():
    ot.Log.Show(ot.Log.NONE)
    solvers = {"AbdoRackwitz": ot.AbdoRackwitz(), "SQP": ot.SQP(), "Cobyla": ot.Cobyla()}
    covers = np.linspace(50, 100, 1000).tolist()
    column = [[cover] for cover in covers]
    print(f"OpenTURNS {ot.__version__}, Pystra {pystra.__version__}\n")
    print("| Work | xlrel, ms | Fastest peer, ms | Ratio |\n|---|---|---|---|")
    single = {
        f"OpenTURNS {name}": lambda solver=solver: openturns_form(solver).getGeneralisedReliabilityIndex()
        for name, solver in solvers.items()
    }
    compare("One AFOSM cell", lambda: BETA_AFOSM(FORMULA, table(), AGE), single | {"Pystra": pystra_form}, 1e-3, 30, 10)
    sweeps = {f"OpenTURNS {name}": lambda name=name: openturns_sweep(solvers[name], covers) for name in solvers}
    compare("AFOSM at 1,000 covers", lambda: BETA_AFOSM(FORMULA, table(), AGE, "x.mean", column), sweeps, 1e-3, 3)
    samplers = {"OpenTURNS": openturns_sample, "OpenTURNS draws, numpy g": openturns_draws_numpy_g}
    compare("1e6 samples, recalculated", lambda: PF_MCS(FORMULA, table(), AGE, "samples", SAMPLES), samplers, 2e-3, 9)
    compare("1e6 samples, first call", first_sampling_call, samplers, 2e-3, 9)


if __name__ == "__main__":
    main()
