"""Carbonation of the cover. Depths in mm, ages in years, CO2 in kg/m3."""

import numpy as np

from xlrel.batch import Real
from xlrel.models.chloride import FIB_REFERENCE_AGE
from xlrel.models.declare import AGE, COVER, SECONDS_PER_YEAR, TEMPERATURE, Parameter, model

CO2_DIFFUSIVITY = Parameter("Diffusion coefficient of CO2", "m2/s", 1e-12, 1e-5)
CO2_IN_AIR = Parameter("CO2 in the air, about 0.0008", "kg/m3", 0, 2)
BINDING = Parameter("CO2 that the concrete can bind", "kg/m3", 1, 1000)
RESISTANCE = Parameter("Inverse carbonation resistance from the accelerated test", "(m2/s)/(kg/m3)", 1e-14, 1e-7)
HUMIDITY = Parameter("Relative humidity", "%", 0, 100)
CURING = Parameter("Time of curing", "day", 0, 3650, open_below=True)
WETNESS = Parameter("Time of wetness: the share of days with over 2.5 mm of rain", "1", 0, 1)
DRIVING_RAIN = Parameter("Probability of driving rain", "1", 0, 1)
TEST_FACTOR = Parameter("Factor from accelerated to natural carbonation", "1", 0, 10)
TEST_ERROR = Parameter("Error term of the accelerated test", "(m2/s)/(kg/m3)", 0, 1e-8)
CURING_EXPONENT = Parameter("Exponent of curing", "1", -2, 0)
WEATHER_EXPONENT = Parameter("Exponent of weather", "1", 0, 2)
_FACTOR = Parameter("", "1", 0, 10, open_below=True)

_CO2_MOLAR_MASS = 44.01
_CAO_MOLAR_MASS = 56.08


@model(
    "Carbonation",
    t=AGE,
    D=CO2_DIFFUSIVITY,
    CO2=CO2_IN_AIR,
    a=BINDING,
    k=_FACTOR.called("Product k1 k2 k3 of the factors for exposure, curing and bleeding"),
    n=Parameter("Exponent for wetting and drying, 0 when sheltered", "1", 0, 0.5, open_above=True),
)
def carbonation_depth(t: Real, D: Real, CO2: Real, a: Real, k: Real = 1.0, n: Real = 0.0) -> Real:
    """Depth of carbonation at age t by the CEB model, in mm.

    sqrt(2 k CO2 D t / a) (1 year / t)^n. Source: Kim and Kwon 2021, eq. (7).
    """
    supply = 2e6 * SECONDS_PER_YEAR * np.maximum(k, 0) * np.maximum(CO2, 0) * np.maximum(D, 0)
    growth = np.where(t <= 0, 0.0, np.power(t, 0.5 - np.clip(n, 0, 0.5)))
    return np.sqrt(np.where(a <= 0, 0.0, supply / a)) * growth


@model(
    "Carbonation",
    ppm=Parameter("CO2 in the air by volume, about 420", "ppm", 1, 1e6),
    temp=TEMPERATURE,
    pressure=Parameter("Air pressure", "mmHg", 300, 900),
)
def co2_density(ppm: Real, temp: Real = 20.0, pressure: Real = 760.0) -> Real:
    """CO2 in the air in kg/m3, from parts per million.

    ppm 44.01 / (22.4 (273 + temp) / 273 760 / pressure) 1e-6. Source: Kim and Kwon 2021, eq. (11).
    """
    return 1e-6 * np.maximum(ppm, 0) * _CO2_MOLAR_MASS / 22.4 * 273 / (273 + temp) * pressure / 760


@model(
    "Carbonation",
    cement=Parameter("Cement content", "kg/m3", 10, 2000),
    hydration=Parameter("Degree of hydration, such as 0.65", "1", 0, 1),
    CaO=Parameter("Share of CaO in the cement", "1", 0, 1),
)
def co2_binding(cement: Real, hydration: Real, CaO: Real = 0.65) -> Real:
    """CO2 that a cubic metre of concrete can bind, in kg/m3.

    0.75 cement CaO hydration 44.01 / 56.08. Source: Kim and Kwon 2021, eq. (10).
    """
    lime = np.maximum(cement, 0) * np.clip(CaO, 0, 1) * np.clip(hydration, 0, 1)
    return 0.75 * lime * _CO2_MOLAR_MASS / _CAO_MOLAR_MASS


@model(
    "Carbonation",
    D_ref=CO2_DIFFUSIVITY.called("Diffusion coefficient of CO2 at 298 K"),
    temp=TEMPERATURE,
    U=Parameter("Activation energy", "J/mol", 1000, 200_000),
)
def co2_diffusion(D_ref: Real, temp: Real, U: Real) -> Real:
    """Diffusion coefficient of CO2 at another temperature, in m2/s.

    D_ref exp(U / 8.314 (1/298 - 1/(temp + 273))). Source: Kim and Kwon 2021, eq. (9), which gives no value for U.
    """
    return D_ref * np.exp(U / 8.314 * (1 / 298 - np.divide(1, temp + 273)))


@model(
    "Carbonation",
    cover=COVER,
    alpha_k=Parameter("Characteristic rate of carbonation", "mm/year^0.5", 0, 100, open_below=True),
    beta_e=_FACTOR.called("Factor for the environment: 1 where it dries slowly, 1.6 where it dries easily"),
    gamma_c=_FACTOR.called("Material factor of the concrete: 1, or 1.3 for a top face"),
    gamma_ab=_FACTOR.called("Safety factor on the predicted depth"),
    c_k=Parameter("Uncarbonated cover to be kept", "mm", 0, 100),
    gamma_p=_FACTOR.called("Safety factor on the rate of carbonation"),
    phi_k=_FACTOR.called("Reduction factor for durability"),
)
def carbonation_life_kds(
    cover: Real,
    alpha_k: Real,
    beta_e: Real = 1.0,
    gamma_c: Real = 1.0,
    gamma_ab: Real = 1.15,
    c_k: Real = 10.0,
    gamma_p: Real = 1.1,
    phi_k: Real = 0.92,
) -> Real:
    """Years for which a cover passes the deterministic carbonation check of KDS 14 20 40.

    The t at which gamma_p gamma_ab alpha_k beta_e gamma_c sqrt(t) = phi_k (cover - c_k).
    Source: Kim and Kwon 2021, eqs. (1) to (4), after KDS 14 20 40:2016.
    """
    rate = np.maximum(gamma_p * gamma_ab * alpha_k * beta_e * gamma_c, 0)
    return (phi_k * np.maximum(cover - c_k, 0) / rate) ** 2


@model(
    "Design practice",
    cost=60,
    t=AGE,
    Racc=RESISTANCE,
    CO2=CO2_IN_AIR,
    RH=HUMIDITY,
    curing=CURING,
    ToW=WETNESS,
    pSR=DRIVING_RAIN,
    kt=TEST_FACTOR,
    eps=TEST_ERROR,
    bc=CURING_EXPONENT,
    bw=WEATHER_EXPONENT,
)
def carbonation_fib(
    t: Real,
    Racc: Real,
    CO2: Real,
    RH: Real,
    curing: Real,
    ToW: Real,
    pSR: Real,
    kt: Real = 1.25,
    eps: Real = 1.00044e-11,
    bc: Real = -0.567,
    bw: Real = 0.446,
) -> Real:
    """Depth of carbonation at age t by fib's model, in mm.

    sqrt(2 ke kc (kt Racc + eps) CO2 t) W, with ke = ((1 - (RH/100)^5) / (1 - 0.65^5))^2.5, kc = (curing / 7)^bc and
    W = (0.0767 / t)^((pSR ToW)^bw / 2), which is 1 without rain. 1e-11 (m2/s)/(kg/m3) is 315.36 (mm2/year)/(kg/m3).
    Source: fib Bulletin 34, as rational-rc 0.2.4 has it.
    """
    environment = ((1 - np.clip(RH / 100, 0, 1) ** 5) / (1 - 0.65**5)) ** 2.5
    execution = np.power(np.maximum(curing, 1e-6) / 7, bc)
    inverse_resistance = np.maximum(kt * Racc + eps, 0)
    rain = np.clip(pSR, 0, 1) * np.clip(ToW, 0, 1)
    age = np.maximum(t, 1e-30)
    weather = np.where(rain <= 0, 1.0, (FIB_REFERENCE_AGE / age) ** (rain ** np.maximum(bw, 0) / 2))
    square = 2e6 * SECONDS_PER_YEAR * np.maximum(t, 0) * environment * execution * inverse_resistance
    return np.sqrt(square * np.maximum(CO2, 0)) * weather
