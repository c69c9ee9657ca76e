"""An inspection result on the member being assessed."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Observation:
    """`quantity`, a formula or `g`, was found at age `t` to be `=`, `<` or `>` the value.

    `error_sd` is the SD of a normal measurement error: positive for `=`, positive or None for the others.
    """

    quantity: str
    t: float | None
    relation: str
    value: float
    error_sd: float | None
