"""Run a recording again, on plain floats or on arrays."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from xlrel.batch import Real
from xlrel.derivatives.recording import Entry, Recording, Symbol

# Where the value goes, the function, and its operands. The second is None for a function of one.
_Instruction: TypeAlias = tuple[int, Callable[..., Real], int, int | None]


class Replay:
    """Gives a tuple of `results`, or a lone one by itself. The inputs are the `changing` ones, then steady ones."""

    def __init__(self, recording: Recording, changing: Sequence[Symbol], results: Sequence[Real]) -> None:
        places = [recording.place(result) for result in results]
        needed, steps = set(places), []
        for place, entry in reversed(list(enumerate(recording.entries))):
            if place in needed and isinstance(entry, Entry):
                needed.update(entry.operands)
                steps.append((place, entry))
        self.length = len(steps)
        self._count, self._inputs = len(changing), recording.entries.count(None)
        self._numbers: list[Real] = [entry if isinstance(entry, float) else None for entry in recording.entries]
        self._results = operator.itemgetter(*places)
        self._for_floats: list[_Instruction] = []
        self._for_arrays: list[_Instruction] = []
        for place, (primitive, (first, *rest)) in reversed(steps):
            self._for_floats.append((place, primitive.on_floats, first, rest[0] if rest else None))
            self._for_arrays.append((place, primitive.on_arrays, first, rest[0] if rest else None))

    def on_floats(self, steady: Iterable[float]) -> Callable[[Sequence[float]], Real]:
        return self._given(steady, self._for_floats)

    def on_arrays(self, steady: Iterable[Real]) -> Callable[[Sequence[Real]], Real]:
        return self._given(steady, self._for_arrays)

    def _given(self, steady: Iterable[Real], instructions: list[_Instruction]) -> Callable[[Sequence[Real]], Real]:
        count, results, values = self._count, self._results, self._numbers.copy()
        values[count : self._inputs] = steady

        def run(changing: Sequence[Real]) -> Real:
            values[:count] = changing
            for place, function, first, second in instructions:
                values[place] = function(values[first]) if second is None else function(values[first], values[second])
            return results(values)

        return run
