"""Cell functions that fit distributions, response surfaces and chloride profiles to measurements."""

from xlrel.analysis.fitting.distributions import FAMILIES, fit_distributions
from xlrel.analysis.fitting.profile import fit_profile
from xlrel.analysis.fitting.surface import Surface, axial_points, fit_surface
from xlrel.errors import InputError
from xlrel.functions.registry import cell_function
from xlrel.inputs.cells import Grid, Value
from xlrel.inputs.data import pair_up, read_data, read_named_columns, read_series, read_single
from xlrel.inputs.text import read_name
from xlrel.inputs.variables import read_variables
from xlrel.probability.distributions import moments

_RUNS = {
    "inputs": "The runs: a column for each input, with its name in the first row.",
    "response": "The result of each run: one column, with a heading in the first row.",
}


@cell_function("Fitting", {"data": "A column or row of at least 5 measurements. A heading and blanks are ignored."})
def FIT_DISTRIBUTION(data: Value) -> Value:
    """Maximum-likelihood fits of five distributions to measurements, best first, with four goodness-of-fit tests.

    Table of 6 rows: Distribution, Mean, SD, Chi-square p, Cramer-von Mises p, K-S p, PPCC, PPCC p, Passes, for normal,
    lognormal, weibull, gamma and gumbel. The best has the highest likelihood. The p-values come from a seeded
    bootstrap that allows for the parameters having been fitted; Passes counts those of 0.05 or more. A distribution
    that cannot hold the data, such as lognormal with a zero, comes last with n/a and p-values of 0. From 100 values
    up, the tests also allow for readings that were rounded, as a cover meter's are.
    """
    fits = fit_distributions(read_data(data, "the data"))
    table: Grid = [
        ["Distribution", "Mean", "SD", "Chi-square p", "Cramer-von Mises p", "K-S p", "PPCC", "PPCC p", "Passes"]
    ]
    for fit in fits:
        tests = fit.goodness
        p_values = tests.chi_square_p, tests.cramer_von_mises_p, tests.kolmogorov_smirnov_p
        table.append([fit.distribution, fit.mean, fit.sd, *p_values, tests.ppcc, tests.ppcc_p, float(tests.passes())])
    fitted = {fit.distribution for fit in fits}
    # The p-values stay numbers: in a spreadsheet, text is greater than 0.05.
    table += [[name, "n/a", "n/a", 0.0, 0.0, 0.0, "n/a", 0.0, 0.0] for name in FAMILIES if name not in fitted]
    return table


@cell_function(
    "Fitting",
    {
        "variables": "The table of random variables, with its header row.",
        "spread": "How many SDs the axial points lie from the mean. Default 1.",
    },
)
def RSM_POINTS(variables: Value, spread: Value = None) -> Value:
    """The 2n+1 runs that determine a response surface: the means, then each variable above and below its mean.

    The names are in the first row, and the values in the table's own units.
    """
    table = read_variables(variables).variables
    means, sds = zip(*map(moments, table), strict=True)
    points = axial_points(means, sds, read_single(spread, "spread", 1.0))
    return [[variable.name for variable in table], *points.tolist()]


@cell_function("Fitting", _RUNS)
def RSM_FIT(inputs: Value, response: Value) -> Value:
    """The coefficients of a quadratic response surface, without cross terms, fitted to runs by least squares.

    Table: Term, Value, with rows 1, each x, each x^2, R2, RMSE and Rank. A term that the runs cannot determine reads
    "dropped"; squares go first, from the last input back. RMSE is the root of the mean squared residual. Where Rank
    equals the number of distinct runs, the surface passes through them all, and R2 says nothing of its accuracy.
    """
    surface = _surface(inputs, response)
    terms: Grid = [[term, "dropped" if value is None else value] for term, value in surface.terms.items()]
    return [["Term", "Value"], *terms, ["R2", surface.r2], ["RMSE", surface.rmse], ["Rank", float(surface.rank)]]


@cell_function("Fitting", _RUNS)
def RSM_FORMULA(inputs: Value, response: Value) -> Value:
    """The surface of RSM_FIT as a formula, to use in a limit state.

    Dropped terms are left out. Put it in brackets to join it to other text: ="limit-("&RSM_FORMULA(...)&")".
    """
    return _surface(inputs, response, for_formula=True).formula()


@cell_function(
    "Fitting",
    {
        "depth": "The depth of the middle of each layer, in mm, or in the unit that its heading gives.",
        "content": "The chloride content at each depth, in any one unit. A depth with no content is left out.",
        "t": "The time of exposure, in years.",
        "Ci": "The initial chloride content, in the unit of the contents. Default 0.",
        "skip": "How many of the outermost depths to leave out, with their repeats. Default 1.",
    },
)
def FIT_CHLORIDE(depth: Value, content: Value, t: Value, Ci: Value = None, skip: Value = None) -> Value:
    """Surface content Cs and apparent diffusion coefficient D (m2/s) from a measured chloride profile.

    Table: Item, Value, with rows Cs, D, Cs standard error, D standard error, Correlation, R2 and Points. It is a
    least-squares fit of CHLORIDE_CONTENT. D is already a mean over the time of exposure: do not age it again up to t.
    """
    depths, contents = pair_up(read_series(depth, "depth").in_unit("mm"), read_series(content, "content"), gaps=True)
    outer = read_single(skip, "skip", 1.0)
    if not outer.is_integer():
        raise InputError(f"skip is {outer:g}. Give the number of outer points to leave out: 0, 1, 2 and so on.")
    fit = fit_profile(depths, contents, read_single(t, "t"), read_single(Ci, "Ci", 0.0), int(outer))
    return [
        ["Item", "Value"],
        ["Cs", fit.Cs],
        ["D", fit.D],
        ["Cs standard error", fit.Cs_error],
        ["D standard error", fit.D_error],
        ["Correlation", fit.correlation],
        ["R2", fit.r2],
        ["Points", float(fit.points)],
    ]


def _surface(inputs: Value, response: Value, for_formula: bool = False) -> Surface:
    columns, results = read_named_columns(inputs, "the inputs"), read_series(response, "the response")
    if for_formula:
        for name in columns:
            read_name(name, "the inputs")
    runs = {name: pair_up(column, results)[0] for name, column in columns.items()}
    return fit_surface(runs, list(results.values.values()))
