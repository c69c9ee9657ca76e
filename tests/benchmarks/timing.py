"""Timing that is fair on a machine whose speed drifts."""

import statistics
import time


def race(runners, rounds, calls=1):
    """The median seconds for one call of each runner. They take turns, so that all meet the same conditions."""
    seconds = {name: [] for name in runners}
    for _ in range(rounds):
        for name, run in runners.items():
            # Otherwise one that follows its own library finds its code in the processor's cache, and the others do not.
            if calls > 1:
                run()
            started = time.perf_counter()
            for _ in range(calls):
                run()
            seconds[name].append((time.perf_counter() - started) / calls)
    return {name: statistics.median(times) for name, times in seconds.items()}
