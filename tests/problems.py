"""Problems with known answers, for tests and benchmarks.

Those named RP come from the TNO reliability problem repository (Rozsas and Slobbe). The references are closed forms or
independent calculations; where the repository's own figure differs from those, it is by at most 7 %.
"""

import itertools
import math
from typing import NamedTuple

from scipy import integrate, optimize, special, stats

from xlrel.inputs.request import read_request

HEADER = ["Name", "Distribution", "Mean", "SD", "Lower", "Upper"]


def harbour(cover=7.0, cover_cov=0.1, Cs=13.0, Cs_cov=0.1, Ccr=1.2, Ccr_cov=0.1, D=2e-9, D_cov=0.1):
    """The quay wall of Han 2008."""
    return [
        ["Name", "Distribution", "Mean", "COV", "Unit"],
        ["Ccr", "normal", Ccr, Ccr_cov, "kg/m3"],
        ["Cs", "normal", Cs, Cs_cov, "kg/m3"],
        ["cover", "normal", cover, cover_cov, "cm"],
        ["D", "normal", D, D_cov, "cm2/s"],
    ]


def pier(cover=70.0, cov=0.1):
    """The bridge pier of Kim and Kwon 2021."""
    return [
        ["Name", "Distribution", "Mean", "COV", "Unit"],
        ["cover", "normal", cover, cov, "mm"],
        ["D", "normal", 2.7, 0.1, "1e-8 m2/s"],
        ["a", "normal", 44.8, 0.1, "kg/m3"],
        ["CO2", "normal", 751.0, 0.018, "1e-6 kg/m3"],
    ]


def standard(count, form="N(0, 1)"):
    return "; ".join(f"x{i}={form}" for i in range(1, count + 1))


def terms(last, form="x{i}", first=1, between="+"):
    return "(" + between.join(form.format(i=i) for i in range(first, last + 1)) + ")"


def item(table, label, heading="Value"):
    return next(row for row in table[1:] if row[0] == label)[table[0].index(heading)]


class Known(NamedTuple):
    formula: str
    variables: object
    beta: float | None
    pf: float


BENCHMARKS = {
    "RP8": Known(
        "x1+2*x2+2*x3+x4-5*x5-5*x6",
        "x1=LN(120, 12); x2=LN(120, 12); x3=LN(120, 12); x4=LN(120, 12); x5=LN(50, 10); x6=LN(40, 8)",
        3.21164,
        0.000790115,
    ),
    "RP22": Known("2.5-(x1+x2)/SQRT(2)+0.1*(x1-x2)^2", standard(2), 2.5, 0.00420731),
    "RP25": Known("MAX(x1^2-8*x2+16,32-16*x1+x2)", standard(2), 3.368857, 4.1485e-05),
    "RP28": Known("x1*x2-146.14", "x1=N(78064, 11710); x2=N(0.0104, 0.00156)", 5.333124, 1.45329e-07),
    "RP31": Known("2-x2+256*x1^4", standard(2), 2.0, 0.00322668),
    "RP33": Known("MIN(3*SQRT(3)-x1-x2-x3,3-x3)", standard(3), 3.0, 0.0025756),
    "RP38": Known(
        "155900-x1*x2^3/(2*x3^3)*(x4^2-4*x5*x6*x7^2+x4*(x6+4*x5+2*x6*x7))/(x4*x5*(x4+x6+2*x6*x7))",
        "x1=N(350, 35); x2=N(50.8, 5.08); x3=N(3.81, 0.381); x4=N(173, 17.3); "
        "x5=N(9.38, 0.938); x6=N(33.1, 3.31); x7=N(0.036, 0.0036)",
        2.413401,
        0.00804881,
    ),
    "RP54": Known(terms(20) + "-8.951", standard(20, "exponential(1, 1)"), 1.593425, 0.000990603),
    "RP55": Known(
        "MIN(0.2+0.6*(x1-x2)^4-(x1-x2)/SQRT(2),0.2+0.6*(x1-x2)^4+(x1-x2)/SQRT(2),x1-x2+5/SQRT(2)-2.2,x2-x1+5/"
        "SQRT(2)-2.2)",
        [HEADER, ["x1", "uniform", None, None, -1, 1], ["x2", "uniform", None, None, -1, 1]],
        0.257302,
        0.560014,
    ),
    "RP60": Known(
        "MIN(x1-x5,MAX(MIN(x2-x5/2,x3-x5/2,x4-x5/2),MAX(x4-x5,MIN(x2-x5,x3-x5))))",
        "x1=LN(2200, 220); x2=LN(2100, 210); x3=LN(2300, 230); x4=LN(2000, 200); x5=LN(1200, 480)",
        1.697092,
        0.044783,
    ),
    "RP63": Known(f"0.1*{terms(100, 'x{i}^2', 2)}-x1-4.5", standard(100), -4.5, 0.000376944),
    "RP75": Known("3-x1*x2", standard(2), 2.44949, 0.0098193),
    "RP77": Known("IF(x3<=5,x1-x2-x3,x3-x2)", "x1=N(10, 0.5); x2=N(0, 1); x3=N(4, 1)", 4.582576, 2.69084e-07),
    "RP89": Known("MIN(8-x1^2-x2,6-x1/5-x2)", standard(2), 2.783882, 0.00547128),
    "RP107": Known("5*SQRT(10)-(x1+x2+x3+x4+x5+x6+x7+x8+x9+x10)", standard(10), 5.0, 2.86652e-07),
    "four_branch": Known(
        "MIN(3+0.1*(x1-x2)^2-(x1+x2)/SQRT(2),3+0.1*(x1-x2)^2+(x1+x2)/SQRT(2),x1-x2+7/SQRT(2),x2-x1+7/SQRT(2))",
        standard(2),
        3.0,
        0.0022228,
    ),
    "pystra_intro": Known(
        "1.7-x2/(1000*x3)-(x1/(200*x3))^2",
        [
            [*HEADER, "corr x1", "corr x2", "corr x3"],
            ["x1", "lognormal", 500, 100, None, None, 1, 0.3, 0.2],
            ["x2", "normal", 2000, 400, None, None, 0.3, 1, 0.2],
            ["x3", "uniform", None, None, 4.133974596215562, 5.866025403784438, 0.2, 0.2, 1],
        ],
        3.734771,
        6.04445e-05,
    ),
    "bourinet_lognormals": Known(
        "x1-x2",
        [
            [*HEADER, "corr x1", "corr x2"],
            ["x1", "lognormal", 5, 5, None, None, 1, 0.5],
            ["x2", "lognormal", 1, 1, None, None, 0.5, 1],
        ],
        2.121792,
        0.0169276,
    ),
    "plastic_moment": Known(
        "Y*Z-M",
        [
            [*HEADER, "corr Y", "corr Z", "corr M"],
            ["Y", "lognormal", 40, 5, None, None, 1, 0.4, 0],
            ["Z", "lognormal", 50, 2.5, None, None, 0.4, 1, 0],
            ["M", "gumbel", 1000, 200, None, None, 0, 0, 1],
        ],
        2.664375,
        0.0039503,
    ),
    "oscillator": Known(
        "Fs-3*ks*SQRT(PI()*S0/(4*zs*SQRT(ks/ms)^3)*((zp+zs)/2)*zs/(zp*zs*(4*((zp+zs)/2)^2+((SQRT(kp/mp)-SQRT("
        "ks/ms))/((SQRT(kp/mp)+SQRT(ks/ms))/2))^2)+ms/mp*((zp+zs)/2)^2)*(zp*SQRT(kp/mp)^3+zs*SQRT(ks/ms)^3)*S"
        "QRT(kp/mp)/(4*((zp+zs)/2)*((SQRT(kp/mp)+SQRT(ks/ms))/2)^4))",
        "mp=LN(1.5, 0.15); ms=LN(0.01, 0.001); kp=LN(1, 0.2); ks=LN(0.01, 0.002); "
        "zp=LN(0.05, 0.02); zs=LN(0.02, 0.01); Fs=LN(27.5, 2.75); S0=LN(100, 10)",
        4.471243,
        3.78021e-07,
    ),
}

tail = stats.norm.sf


def _bump_index():
    return optimize.minimize_scalar(
        lambda r: math.hypot(math.sqrt(8) - r, max(5 - 6 * math.exp(-2 * r * r), 0)),
        bounds=(0, 1),
        options={"xatol": 1e-9},
    ).fun


def _bump_probability():
    return integrate.quad(lambda s: stats.ncx2.pdf(s, 2, 8) * tail(5 - 6 * math.exp(-2 * s)), 0, 60, points=[1])[0]


# Each hides its nearest design point, or most of its probability, from a search that starts at the means.
TRAPS = {
    "saddle": Known("3-x2-0.25*x1^2", standard(2), math.sqrt(8), 0.006670757),
    "zero gradient": Known("9-x1^2", standard(1), 3, 2 * tail(3)),
    "four modes": Known("12.5-ABS(x1*x2)", standard(2), 5, 2 / math.pi * integrate.quad(special.k0, 12.5, 60)[0]),
    "misleading slopes": Known(
        "MIN(IF(x1<=3.5,0.85-0.1*x1,4-x1),IF(x2<=2,2.3-x2,0.5-0.1*x2))", standard(2), 4, tail(4) + tail(5)
    ),
    "steep mode among 20": Known(
        f"MIN(4-x1,1000*(3-{terms(20, first=2)}/SQRT(19)))", standard(20), 3, tail(3) + tail(4)
    ),
    "smooth mode among 20": Known(f"(4-x1)*(3-{terms(20, first=2)}/SQRT(19))", standard(20), 3, tail(3) + tail(4)),
    "40 modes": Known(f"5-MAX{terms(20, 'ABS(x{i})', between=',')}", standard(20), 5, 40 * tail(5)),
    "corner of 5": Known(f"2-MIN{terms(5, between=',')}", standard(5), math.sqrt(20), tail(2) ** 5),
    "island": Known("(x1+2)^2+(x2-2)^2+x3^2-0.01", standard(3), math.sqrt(8) - 0.1, stats.ncx2.cdf(0.01, 3, 8)),
    "bump": Known("5-x3-6*EXP(-((x1-2)^2+(x2-2)^2)/0.5)", standard(3), _bump_index(), _bump_probability()),
    "thin band": Known("(x1-2)*(x1-2.1)*(6-x1)", standard(1), 2, tail(2) - tail(2.1)),
    "no gradient at all": Known("IF(AND(x1>3,x2>3,x3>2),-1,1)", standard(3), math.sqrt(22), tail(3) ** 2 * tail(2)),
    "sphere": Known(f"49-{terms(5, 'x{i}^2')}", standard(5), 7, stats.chi2.sf(49, 5)),
    "inside a sphere": Known(f"{terms(3, 'x{i}^2')}-0.0001", standard(3), -0.01, stats.chi2.cdf(1e-4, 3)),
    "100 variables at 1e-9": Known(f"60-{terms(100)}", standard(100), 6, tail(6)),
    "tiny spread": Known("x-1e11", "x=N(100000000003, 1)", 3, tail(3)),
    "far tail": Known("30-x1-x2", standard(2), 30 / math.sqrt(2), tail(30 / math.sqrt(2))),
    "failure at g = 0": Known("MAX(x1+2,0)", standard(1), 2, tail(2)),
}


def problem_of(model, variables, t=None, *settings):
    return read_request(model, variables, t, settings).study.problem()


def positive_formula(rng, names, depth=3):
    """A random formula that is above 0 wherever its variables are. It takes them from `names`, used up in turn."""
    if not depth or rng.random() < 0.15:
        return next(names) if rng.random() < 0.85 else f"{rng.uniform(0.3, 2):.3f}"
    form = rng.choice(
        ["{}*{}", "{}*{}", "{}/({})", "{}+{}", "SQRT({})", "({})^2", "({})^1.7", "({})^(-0.6)", "EXP({}/2)", "EXP(-{})"]
        + ["ERFC({})"] * 2
    )
    return "(" + form.format(*(positive_formula(rng, names, depth - 1) for _ in range(form.count("{}")))) + ")"


def positive_limit_state(rng, count):
    """a - b in x1 to x`count`, each of which is used at least once in most."""
    names = itertools.cycle([f"x{i}" for i in rng.permutation(count) + 1])
    a, b = (f"{next(names)}*{positive_formula(rng, names, depth)}" for depth in rng.permutation([1, 3]))
    return f"{a}-k*{b}"
