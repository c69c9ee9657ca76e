"""The methods by name."""

from xlrel.analysis.afosm import afosm
from xlrel.analysis.auto.solve import auto
from xlrel.analysis.monte_carlo import monte_carlo
from xlrel.analysis.mvfosm import mvfosm
from xlrel.analysis.rsm import rsm
from xlrel.analysis.sorm import sorm
from xlrel.analysis.study import Method
from xlrel.errors import InputError, did_you_mean

METHODS: dict[str, Method] = {
    "mvfosm": mvfosm,
    "afosm": afosm,
    "sorm": sorm,
    "mcs": monte_carlo,
    "rsm": rsm,
    "auto": auto,
}
_OTHER_NAMES = {"form": "afosm", "fosm": "mvfosm", "montecarlo": "mcs", "mc": "mcs"}


def method_name(text: str) -> str:
    name = "".join(text.casefold().split())
    name = _OTHER_NAMES.get(name, name)
    if name not in METHODS:
        raise InputError(
            f'The method "{text[:40]}" is not known.{did_you_mean(name, METHODS)} Use {", ".join(METHODS)}.'
        )
    return name
