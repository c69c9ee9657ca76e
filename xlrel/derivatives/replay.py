"""Run a recording again, on plain floats or on arrays."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from xlrel.batch import Real
from xlrel.derivatives.recording import Entry, Recording, Symbol

# The slot that the value goes to, the function, and the slots of its operands. A function of one has no second.
_Instruction: TypeAlias = tuple[int, Callable[..., Real], int, int | None]


class Replay:
    """Gives a tuple of `results`, or a lone one by itself. The inputs are the `changing` ones, then steady ones.

    A value takes over the slot of one that is spent, so no more than `width` are held at once.
    """

    def __init__(self, recording: Recording, changing: Sequence[Symbol], results: Sequence[Real]) -> None:
        places = [recording.place(result) for result in results]
        entries = recording.entries
        last_use = dict.fromkeys(places, len(entries))
        for place in reversed(range(len(entries))):
            if place in last_use and isinstance(entry := entries[place], Entry):
                for operand in entry.operands:
                    last_use.setdefault(operand, place)
        given = [
            place
            for place, entry in enumerate(entries)
            if entry is None or (place in last_use and type(entry) is float)
        ]
        slots = {place: slot for slot, place in enumerate(given)}
        free: list[int] = []
        self.width = 0
        self._for_floats: list[_Instruction] = []
        self._for_arrays: list[_Instruction] = []
        for place in sorted(last_use.keys() - slots.keys()):
            entry = entries[place]
            assert isinstance(entry, Entry)
            first, second = slots[entry.operands[0]], slots[entry.operands[1]] if entry.operands[1:] else None
            free += {slots[each] for each in entry.operands if last_use[each] == place and slots[each] >= len(given)}
            if not free:
                free.append(len(given) + self.width)
                self.width += 1
            slots[place] = free.pop()
            self._for_floats.append((slots[place], entry.primitive.on_floats, first, second))
            self._for_arrays.append((slots[place], entry.primitive.on_arrays, first, second))
        self._changing, self._inputs = len(changing), entries.count(None)
        self._numbers: list[Real] = [entries[place] for place in given] + [None] * self.width
        self._results = operator.itemgetter(*[slots[place] for place in places])

    def on_floats(self, steady: Iterable[Real]) -> Callable[[Sequence[float]], Real]:
        values = self._numbers.copy()
        values[self._changing : self._inputs] = map(float, steady)
        return self._runner(values, self._for_floats)

    def on_arrays(self, steady: Iterable[Real]) -> Callable[[Sequence[Real]], Real]:
        values = self._numbers.copy()
        values[self._changing : self._inputs] = steady
        # numpy takes as long to convert a float as to multiply a thousand values by it.
        return self._runner([value if value is None else np.asarray(value) for value in values], self._for_arrays)

    def _runner(self, values: list[Real], instructions: list[_Instruction]) -> Callable[[Sequence[Real]], Real]:
        count, results = self._changing, self._results

        def run(changing: Sequence[Real]) -> Real:
            values[:count] = changing
            for slot, function, first, second in instructions:
                values[slot] = function(values[first]) if second is None else function(values[first], values[second])
            return results(values)

        return run
