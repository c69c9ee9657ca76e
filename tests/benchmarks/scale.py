"""Timings that need no peer: AUTO on the benchmark problems, a cold start, and how time and memory grow.

python -m tests.benchmarks.scale

Each job of the table runs in a fresh process, so its peak memory is its own. Linux and macOS only.
"""

import resource
import statistics
import subprocess
import sys
import time

import numpy as np

from tests.benchmarks.timing import race
from tests.problems import BENCHMARKS, harbour
from xlrel.functions import BETA_AFOSM, PF_AUTO, PF_MCS, SERVICE_LIFE
from xlrel.probability import draws

FIB = (
    "cover=N(60, 8); D=N(5.6e-12, 1.12e-12); a=beta(0.6, 0.15, 0, 1); be=N(4800, 700); "
    "Ccr=beta(0.6, 0.15, 0.2, 2); Cs=2.10695; Ci=0.1; dx=beta(8.9, 5.6, 0, 50); temp=9.85"
)


def members(count, *more_rows):
    """A network's members, each with its own age and cover."""
    rng = np.random.default_rng(0)
    ages, covers = rng.uniform(5, 100, (count, 1)).tolist(), rng.uniform(4, 10, (count, 1)).tolist()
    return BETA_AFOSM("chloride", [*harbour(), *more_rows], ages, "cover.mean", covers)


JOBS = {
    "AFOSM, 10,000 members": lambda: members(10_000),
    "AFOSM, 100,000 members": lambda: members(100_000),
    "the same with a Ci, so not proved": lambda: members(100_000, ["Ci", "constant", 0.01, None, "kg/m3"]),
    "1e7 samples": lambda: [[PF_MCS("chloride", harbour(), 100, "samples", 1e7)]],
    "1e8 samples": lambda: [[PF_MCS("chloride", harbour(), 100, "samples", 1e8)]],
    "fib chloride by AUTO, 100 ages": lambda: PF_AUTO("fib_chloride", FIB, [[t] for t in range(1, 101)]),
    "Service life of the harbour by AUTO": lambda: [[SERVICE_LIFE("chloride", harbour())]],
}


def run_job(name):
    started = time.perf_counter()
    cells = JOBS[name]()
    seconds = time.perf_counter() - started
    if failed := [cell for row in cells for cell in row if not isinstance(cell, float)]:
        sys.exit(f"{name}: {len(failed)} cells failed: {failed[0]}")
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"| {name} | {seconds:.2g} | {megabytes:.0f} |")


def auto_over_the_set():
    def solve(problem):
        draws.forget()
        PF_AUTO(problem.formula, problem.variables)

    seconds = race({name: lambda problem=problem: solve(problem) for name, problem in BENCHMARKS.items()}, 3)
    slowest = max(seconds, key=seconds.get)
    print(
        f"PF_AUTO on {len(seconds)} problems, no draws kept: median {1e3 * statistics.median(seconds.values()):.0f} ms,"
    )
    print(f"slowest {1e3 * seconds[slowest]:.0f} ms ({slowest})")


def cold_start():
    def first_cell(call):
        script = f"from xlrel.functions import *; {call}"
        return lambda: subprocess.run([sys.executable, "-c", script], check=True)

    calls = {name: f"{name}('chloride', {harbour()}{t})" for name, t in (("BETA_AFOSM", ", 100"), ("SERVICE_LIFE", ""))}
    runners = {name: first_cell(call) for name, call in calls.items()}
    runners["importing scipy.special alone"] = lambda: subprocess.run([sys.executable, "-c", "import scipy.special"])
    for name, seconds in race(runners, 5).items():
        print(f"A new process, {name}: {seconds:.2f} s")


def main():
    # These come first, because a new process starts with its parent's peak memory.
    print("| Work | Seconds | Peak MB |\n|---|---|---|", flush=True)
    for name in JOBS:
        subprocess.run([sys.executable, "-m", "tests.benchmarks.scale", name], check=True)
    print()
    auto_over_the_set()
    cold_start()


if __name__ == "__main__":
    run_job(sys.argv[1]) if sys.argv[1:] else main()
