"""The named limit states. Each is an ordinary formula whose variables have a unit and a range."""

from typing import NamedTuple

from xlrel.models import carbonation, chloride
from xlrel.models.declare import COVER, TEMPERATURE, Parameter


class NamedModel(NamedTuple):
    """`optional` variables are 0 where the table lacks them."""

    formula: str
    variables: dict[str, Parameter]
    optional: tuple[str, ...] = ()


_INGRESS = {"cover": COVER, "Cs": chloride.SURFACE, "Ccr": chloride.CRITICAL, "D": chloride.DIFFUSION}

NAMED_MODELS = {
    "chloride": NamedModel(
        "Ccr - CHLORIDE_CONTENT(cover, t, Cs, D, Ci)", {**_INGRESS, "Ci": chloride.INITIAL}, ("Ci",)
    ),
    "chloride_ageing": NamedModel(
        "Ccr - CHLORIDE_CONTENT(cover, t, Cs, DIFFUSION_MEAN(D, m, t), Ci)",
        {**_INGRESS, "m": chloride.AGEING, "Ci": chloride.INITIAL},
        ("Ci",),
    ),
    "chloride_buildup": NamedModel(
        "Ccr - CHLORIDE_BUILDUP(cover, t, DIFFUSION_MEAN(D, m, t), a, b)",
        {
            "cover": COVER,
            "a": chloride.BUILD_UP_SIZE,
            "b": chloride.BUILD_UP_RATE,
            "Ccr": chloride.CRITICAL,
            "D": chloride.DIFFUSION,
            "m": chloride.AGEING,
        },
    ),
    "carbonation": NamedModel(
        "cover - CARBONATION_DEPTH(t, D, CO2, a)",
        {"cover": COVER, "D": carbonation.CO2_DIFFUSIVITY, "CO2": carbonation.CO2_IN_AIR, "a": carbonation.BINDING},
    ),
    "fib_chloride": NamedModel(
        "Ccr - CHLORIDE_FIB(cover, t, Cs, D, a, be, temp, dx, Ci)",
        {
            **_INGRESS,
            "a": chloride.FIB_AGEING,
            "be": chloride.ACTIVATION,
            "temp": TEMPERATURE,
            "dx": chloride.CONVECTION,
            "Ci": chloride.INITIAL,
        },
    ),
    "fib_carbonation": NamedModel(
        "cover - CARBONATION_FIB(t, Racc, CO2, RH, curing, ToW, pSR, kt, eps, bc, bw)",
        {
            "cover": COVER,
            "Racc": carbonation.RESISTANCE,
            "CO2": carbonation.CO2_IN_AIR,
            "RH": carbonation.HUMIDITY,
            "curing": carbonation.CURING,
            "ToW": carbonation.WETNESS,
            "pSR": carbonation.DRIVING_RAIN,
            "kt": carbonation.TEST_FACTOR,
            "eps": carbonation.TEST_ERROR,
            "bc": carbonation.CURING_EXPONENT,
            "bw": carbonation.WEATHER_EXPONENT,
        },
    ),
}


def model_name(text: str) -> str | None:
    """The named model that a text stands for, whatever its case, spaces or spelling of ageing."""
    words = text.strip().lstrip("=").casefold().replace("aging", "ageing").replace("build-up", "buildup").split()
    name = "_".join(words)
    return name if name in NAMED_MODELS else None
