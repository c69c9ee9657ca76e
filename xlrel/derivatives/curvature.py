"""Whether the logarithm of a recorded quantity is convex or concave in the logarithms of its positive inputs.

The rules are those of disciplined geometric programming (Agrawal, Diamond and Boyd 2019), and one for erfc, whose
logarithm is concave and falls. They prove what they find, and say nothing about any other formula.
"""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from xlrel.batch import Real
from xlrel.derivatives.primitives import keep_if
from xlrel.derivatives.recording import Entry, Recording, Symbol

# The models hold a depth above 0 by a floor that no real one comes near.
_NO_FLOOR = 1e-50


class _Form(NamedTuple):
    """A quantity that keeps its sign, and the curvature of the logarithm of its size. A product of powers has both."""

    convex: bool
    concave: bool
    positive: bool = True

    def times(self, other: "_Form") -> "_Form":
        return _Form(self.convex and other.convex, self.concave and other.concave, self.positive == other.positive)

    @property
    def inverse(self) -> "_Form":
        return _Form(self.concave, self.convex, self.positive)


_FLAT = _Form(True, True)


class _Unknown(Exception):
    """No rule applies."""


class Curvature(NamedTuple):
    """The curvature of ln(a / b), wherever `condition` holds. That depends only on the recording's other inputs."""

    convex: bool
    concave: bool
    condition: Real


def curvature_of(recording: Recording, result: Real, inputs: Sequence[Symbol]) -> Curvature | None:
    """For a `result` that is a - b or ln(a / b), with a and b above 0. None where the rules cannot tell."""
    rules, last = _Rules(recording, inputs), recording.place(result)
    entry = recording.entries[last]
    if not isinstance(entry, Entry) or entry.primitive.on_arrays not in (np.subtract, np.log):
        return None
    rules.apply_up_to(last)
    inner = recording.entries[entry.operands[0]]
    if len(entry.operands) == 1 and isinstance(inner, Entry) and inner.primitive.on_arrays is np.divide:
        entry = inner
    try:
        a, *b = map(rules.positive, entry.operands)
    except _Unknown:
        return None
    ratio = a.times(b[0].inverse) if b else a
    tests = [Symbol(recording, place) > 0 for place in sorted(rules.conditions)]
    return Curvature(ratio.convex, ratio.concave, functools.reduce(np.logical_and, tests) if tests else 1.0)


class _Rules:
    def __init__(self, recording: Recording, inputs: Sequence[Symbol]) -> None:
        self._entries = recording.entries
        self._changing = recording.depending_on(inputs)
        self._forms = {symbol.place: _FLAT for symbol in inputs}
        # The tests whose outcome is the same for all positive inputs.
        self._outcomes: dict[int, bool] = {}
        self.conditions: set[int] = set()

    def apply_up_to(self, last: int) -> None:
        for place, entry in enumerate(self._entries[:last]):
            if place in self._changing and place not in self._forms and isinstance(entry, Entry):
                try:
                    if entry.primitive.rules:
                        self._forms[place] = self._of_number(entry)
                    else:
                        self._outcomes[place] = self._of_test(entry)
                except _Unknown:
                    continue

    def _form(self, place: int) -> _Form:
        entry = self._entries[place]
        if place in self._forms:
            return self._forms[place]
        if place in self._changing or (isinstance(entry, float) and not 0 < abs(entry) < np.inf):
            raise _Unknown
        if isinstance(entry, float):
            return _Form(True, True, entry > 0)
        self.conditions.add(place)
        return _FLAT

    def positive(self, place: int) -> _Form:
        form = self._form(place)
        if not form.positive:
            raise _Unknown
        return form

    def _of_number(self, entry: Entry) -> _Form:
        function, first, last = entry.primitive.on_arrays, entry.operands[0], entry.operands[-1]
        number = self._entries[last]
        if function is keep_if and self._holds(first):
            return self._form(last)
        if function is np.maximum and isinstance(number, float) and number <= _NO_FLOOR:
            return self.positive(first)
        if function is np.power and last not in self._changing:
            base = self.positive(first)
            return base if base == _FLAT or self._form(last).positive else base.inverse
        one, other = self._form(first), self._form(last)
        if function is np.multiply:
            return one.times(other)
        if function is np.divide:
            return one.times(other.inverse)
        if function is np.square:
            return one.times(one)
        if function is np.negative:
            return one._replace(positive=not one.positive)
        if function is np.sqrt and one.positive:
            return one
        if function is np.add and one.positive == other.positive:
            return _Form(one.convex and other.convex, False, one.positive)
        if function is np.exp:
            return _Form(one.convex and one.positive, one.convex and not one.positive)
        if function is special.erfc and one.positive:
            return _Form(False, one.convex)
        raise _Unknown

    def _holds(self, test: int) -> bool:
        if test not in self._changing:
            self.conditions.add(test)
        return self._outcomes.get(test, test not in self._changing)

    def _of_test(self, entry: Entry) -> bool:
        function, first, last = entry.primitive.on_arrays, entry.operands[0], entry.operands[-1]
        if function is np.logical_not and first in self._outcomes:
            return not self._outcomes[first]
        if function is np.less_equal and self._entries[last] == 0:
            return not self._form(first).positive
        raise _Unknown
