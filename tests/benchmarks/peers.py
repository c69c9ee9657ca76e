"""The cell functions against OpenTURNS and Pystra, on the harbour problem typed as the user's own formula.

python -m pip install ".[bench]" && python -m tests.benchmarks.peers

xlrel is timed from the cells: reading the table is included, and a mean changes on every call. Each peer keeps its
parsed function between calls and is tried with each of its solvers; the fastest one that is right is compared.
"""

import functools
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
COVERS = np.linspace(50, 100, 1000).tolist()
AGES = np.linspace(1, 100, 1000).tolist()
_calls = itertools.count()


def fresh_means(cover=70.0, age=AGE):
    """Only D t matters, so a peer keeps its one function at another age by scaling D."""
    return [1.2, 13.0, cover + 1e-7 * next(_calls), 2e-13 * age / AGE]


def table():
    rows = [[name, "normal", mean, 0.1] for name, mean in zip(NAMES, fresh_means(), strict=True)]
    return [["Name", "Distribution", "Mean", "COV"], *rows]


_SYMBOLIC = ot.SymbolicFunction(NAMES, [f"Ccr-Cs*erfc(x/(2000*sqrt(D*{AGE}*31536000)))"])
_PYTHON = ot.PythonFunction(4, 1, lambda x: [x[0] - x[1] * math.erfc(x[2] / (2000 * math.sqrt(x[3] * AGE * 31536000)))])
# The default step of 1e-5 is far larger than D itself.
_PYTHON.setGradient(ot.NonCenteredFiniteDifferenceGradient([1e-7, 1e-6, 1e-5, 1e-20], _PYTHON.getEvaluation()))
_PYTHON.setHessian(ot.CenteredFiniteDifferenceHessian([1e-4, 1e-3, 1e-2, 1e-17], _PYTHON.getEvaluation()))


def openturns_variables(*case):
    means = fresh_means(*case)
    return ot.Normal(means, [0.1 * mean for mean in means])


def openturns_form(function, solver, case, start=None):
    variables = openturns_variables(*case)
    event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(variables)), ot.LessOrEqual(), 0.0)
    solver.setStartingPoint(variables.getMean() if start is None else start)
    form = ot.FORM(solver, event)
    form.run()
    return form.getResult()


def openturns_indices(function, solver, cases):
    """Each point of a sweep starts from the design point before it."""
    result, indices = None, []
    for case in cases:
        result = openturns_form(function, solver, case, result and result.getPhysicalSpaceDesignPoint())
        indices.append(result.getGeneralisedReliabilityIndex())
    return indices


def numpy_g(Ccr, Cs, x, D):
    return Ccr - Cs * special.erfc(x / (2000 * np.sqrt(D * AGE * 31536000)))


def pystra_model(case):
    model = pystra.StochasticModel()
    for name, mean in zip(NAMES, fresh_means(*case), strict=True):
        model.addVariable(pystra.Normal(name, mean, 0.1 * mean))
    return model


def pystra_form(case):
    form = pystra.Form(stochastic_model=pystra_model(case), limit_state=pystra.LimitState(numpy_g))
    form.run()
    return float(np.squeeze(form.getBeta()))


def openturns_sample():
    return _SYMBOLIC(openturns_variables().getSample(SAMPLES)).computeEmpiricalCDF([0.0])


def openturns_draws_numpy_g():
    return float(np.mean(numpy_g(*np.asarray(openturns_variables().getSample(SAMPLES)).T) <= 0))


def first_sampling_call():
    draws.forget()
    return PF_MCS(FORMULA, table(), AGE, "samples", SAMPLES)


def is_right(run, expected, tolerance):
    try:
        return np.allclose(run(), expected, 0, tolerance)
    except (RuntimeError, TypeError):
        return False


def compare(work, ours, peers, tolerance, rounds, calls=1):
    """One row: xlrel against the fastest right way to use OpenTURNS, and against Pystra."""
    expected = np.ravel(ours())
    right = {name: run for name, run in peers.items() if is_right(run, expected, tolerance)}
    seconds = race({"xlrel": ours, **right}, rounds, calls)
    own = seconds.pop("xlrel")
    names = min(seconds.keys() - {"Pystra"}, key=seconds.get, default=next(iter(peers))), "Pystra"
    cells = [
        f"{seconds[name] / own:,.2f}x ({name}, {1e3 * seconds[name]:,.4g} ms)"
        if name in seconds
        else "another answer, or none" * (name in peers)
        for name in names
    ]
    print(f"| {work} | {1e3 * own:.2g} ms | {' | '.join(cells)} |", flush=True)


def compare_form(work, cases, arguments, rounds, calls=1):
    """`cases` gives the peers each cover and age, and `arguments` gives the same to the cell."""
    solvers = {"AbdoRackwitz": ot.AbdoRackwitz(), "SQP": ot.SQP(), "Cobyla": ot.Cobyla()}
    peers = {
        f"{label} g, {name}": functools.partial(openturns_indices, function, solver, cases)
        for label, function in (("symbolic", _SYMBOLIC), ("Python", _PYTHON))
        for name, solver in solvers.items()
    }
    peers["Pystra"] = lambda: [pystra_form(case) for case in cases]
    compare(work, lambda: BETA_AFOSM(FORMULA, table(), *arguments), peers, 1e-3, rounds, calls)


def main():
    ot.Log.Show(ot.Log.NONE)
    print(f"OpenTURNS {ot.__version__}, Pystra {pystra.__version__}\n")
    print("| Work | xlrel | Against OpenTURNS at its fastest | Against Pystra |\n|---|---|---|---|")
    for age in (AGE, 25.0, 10.0):
        compare_form(f"One AFOSM cell at {age:g} years", [(70.0, age)], [age], 30, 10)
    covers, ages = ([[value] for value in values] for values in (COVERS, AGES))
    compare_form("AFOSM at 1,000 covers", [(cover, AGE) for cover in COVERS], [AGE, "x.mean", covers], 5)
    compare_form("AFOSM at 1,000 ages", [(70.0, age) for age in reversed(AGES)], [ages[::-1]], 5)
    samplers = {"symbolic g": openturns_sample, "numpy g": openturns_draws_numpy_g}
    compare("1e6 samples, recalculated", lambda: PF_MCS(FORMULA, table(), AGE, "samples", SAMPLES), samplers, 2e-3, 15)
    compare("1e6 samples, first call", first_sampling_call, samplers, 2e-3, 15)


if __name__ == "__main__":
    main()
