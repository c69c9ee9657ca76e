import pytest

from xlrel.errors import InputError
from xlrel.inputs.units import conversion_factor, same_content_unit

YEAR = 365 * 86_400
FACTORS = {
    ("mm", 1): ["", "-", "(-)", "MM", "㎜", "[mm]", "millimetres", "mm."],
    ("mm", 10): ["cm", "CM", "㎝", "ｃｍ", " cm\u00a0"],
    ("mm", 25.4): ["in", "in.", "inches", '"', "″", "”"],
    ("mm", 1e-3): ["µm", "μm", "um", "㎛"],
    ("m", 0.3048): ["ft"],
    ("mm2", 100): ["cm²", "㎠", "sq cm"],
    ("year", 1): ["years", "yr", "a", "년"],
    ("day", 365): ["year"],
    ("1/year", 1): ["/yr", "yr⁻¹", "year-1", "per year", "1/a"],
    ("m2/s", 1): ["m²/s", "m^2/sec", "m**2/s", "m2 s-1", "m²·s⁻¹", "㎡/s", "m2.s-1", "M2/S", "m^(2)/s", "m2 / s"],
    ("m2/s", 1e-4): ["cm2/s", "㎠/sec"],
    ("m2/s", 1e-6 / YEAR): ["mm2/year", "mm²/a", "mm2/yr", "mm²/년", "mm2 per year"],
    ("m2/s", 0.0254**2 / YEAR): ["in2/yr", "in.²/year", "sq in/yr"],
    ("m2/s", 1e-12): [
        *("1e-12 m2/s", "×10⁻¹² m²/s", "x10^-12 m2/s", "10⁻¹²m²/s", "10-12 m2/s", "E-12 m2/s", "(×10⁻¹²) m²/s"),
        *("m²/s ×10⁻¹²", "m2/s (x10^-12)", "1×10^-12 m2/s", "1,0E-12 m2/s", "1e-8 cm2/s", "µm²/s", "1e-12m2/s"),
        *("10^(-12) m2/s", "x 10−12 m2/s", "m2/s, ×10⁻¹²", "1e-12*m2/s"),
    ],
    ("kg/m3", 1): [
        "kg/m³",
        "㎏/㎥",
        "kg m-3",
        "g/L",
        "kg Cl⁻/m³",
        "kg CO₂/m³",
        "kg/m3 of concrete",
        "kg per cubic metre",
    ],
    ("kg/m3", 1e-6): ["mg/m3", "1e-6 kg/m3"],
    ("kg/m3", 0.593276421): ["lb/yd3", "pcy", "lb/cy"],
    ("kg/(m2 s)", 1): ["kg/m2/s", "kg/m²s", "kg/m2·s", "kg m-2 s-1"],
    ("(m2/s)/(kg/m3)", 1e-11 / 315.36): ["(mm2/year)/(kg/m3)", "[mm²/a]/[kg/m³]", "(mm²/years) / (kg CO2/m³)"],
    ("(m2/s)/(kg/m3)", 1e-11): ["10⁻¹¹ (m²/s)/(kg/m³)", "1e-11 m5/(kg s)", "1e-11 m2/s/(kg/m3)"],
    ("MPa", 1): ["N/mm²", "㎫", "Mpa", "MN/m2"],
    ("MPa", 0.0980665): ["kgf/cm2", "kg/cm²"],
    ("MPa", 6.894757293): ["ksi"],
    ("K", 1): ["kelvin", "\u212a"],
    ("degC", 1): ["°C", "℃", "ºC", "˚C", "oC", "deg C", "C", "degrees Celsius"],
    ("%", 1): ["％", "percent", "% RH", "wt%", "% binder"],
    ("%", 100): ["1", "fraction"],
    ("1", 0.01): ["%"],
    ("ppm", 1e4): ["vol%"],
    ("mmHg", 760): ["atm"],
    ("J/mol", 1000): ["kJ/mol"],
    ("uA/cm2", 1): ["µA/cm²", "㎂/㎠"],
    ("uA/cm2", 100): ["A/m2"],
    ("t", 1): ["tonnes", "Mg", "톤"],
    ("mm/year^0.5", 1): ["mm/√year", "mm/sqrt(yr)", "mm/yr^(1/2)", "mm/year0.5", "mm/yr½", "mm·a^-0.5", "mm/a^0,5"],
}


@pytest.mark.parametrize(("unit", "target", "factor"), [(u, *key) for key, units in FACTORS.items() for u in units])
def test_each_spelling_converts(unit, target, factor):
    assert conversion_factor(unit, target, "x") == pytest.approx(factor, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("unit", "target"),
    [
        *(("m/s", "m2/s"), ("1e-12", "m2/s"), ("K", "degC"), ("°F", "degC"), ("°C", "K"), ("kN", "t")),
        *(("ppm", "kg/m3"), ("furlong", "mm"), ("cm or mm", "mm"), ("m2/", "m2"), ("(mm", "mm"), ("mm)", "mm")),
        *(("×1012 m2/s", "m2/s"), ("m 2/s", "m2/s"), ("0 mm", "mm"), ("1e999 mm", "mm"), ("1,000 mm", "mm")),
        *(("mm¹", "m2"), ("10 12 m2/s", "m2/s")),
    ],
)
def test_a_wrong_or_unclear_unit_is_refused_naming_both(unit, target):
    with pytest.raises(InputError) as caught:
        conversion_factor(unit, target, "cover")
    assert all(word in str(caught.value) for word in (unit, target, "cover"))


CONTENTS = [
    ["kg/m3", "kg/m³", "㎏/㎥", "kg/m^3 concrete", "kg Cl/m3"],
    [
        "% binder",
        "%binder",
        "% of binder",
        "wt.-%/c",
        "% by mass of cement",
        "M.-%/z",
        "% (결합재)",
        "%bwoc",
        "시멘트 중량 %",
    ],
    ["% concrete", "wt% of concrete", "% by weight of conc.", "% 콘크리트"],
    ["%", "wt%", "percent"],
    ["lb/yd3", "pcy"],
    ["g/m3"],
    ["ppm", "mg/kg"],
]


def test_contents_are_in_the_same_unit_only_within_a_group():
    groups = {unit: at for at, units in enumerate(CONTENTS) for unit in units}
    wrong = [(a, b) for a in groups for b in groups if same_content_unit(a, b) != (groups[a] == groups[b])]
    assert wrong == []


def test_a_blank_content_unit_agrees_with_any():
    assert same_content_unit("", "% binder")


def test_a_length_is_no_content():
    with pytest.raises(InputError, match="mm"):
        same_content_unit("mm", "mm")
