"""The symbols that the theory's chapters share, and the results that they hand on.

Each notebook runs alone, so it cannot ask an earlier one for its result. Instead the
pointwise chapter starts from `eq4`. Saved notebooks also use `eq9` and `spacing`. The
tests hold all three equal to the derived ones.
"""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from mincode.notebook.algebra import exact, maximise
from mincode.notebook.checks import notice
from mincode.notebook.notation import as_written, notation, sum_over
from mincode.notebook.refusals import Refusal

theta = sp.Symbol(r"\theta", positive=True)
aim = sp.Symbol(r"\theta'", positive=True)  # An estimate before it is rounded.
point = sp.Symbol(r"\hat\theta", positive=True)  # A grid point.
point_i = sp.Symbol(r"\hat\theta_i", positive=True)  # The i-th grid point.
centre = sp.Symbol(r"\theta_i", positive=True)  # Of the region R.
error = sp.Symbol(r"\varepsilon", real=True)  # Of rounding.
d, N, J, K, c, w = sp.symbols("d N J K c w", positive=True)
R = sp.Symbol("R_i")

f = notation("f", r"f(\mathbf{x}^n \mid #1)", positive=True)
h = notation("h", "h(#1)", positive=True)
H = notation("H", "H(#1)", positive=True)
I_observed = notation("I_observed", r"I(\mathbf{x}^n; #1)", positive=True)
I_n = notation("I_n", "I_n(#1)", positive=True)
width = notation("width", "d(#1)", positive=True)(aim)  # A spacing that varies.

NO_ESTIMATE = sp.Symbol(r"\text{—}")

with sp.evaluate(False):
    # The right-hand sides of (4) and (9), and the spacing that solves (11).
    eq4 = -sp.log(d * h(aim)) - sp.log(f(aim)) + d**2 / 24 * I_observed(aim)
    eq9 = h(point) / N
    spacing = J / (N * sp.sqrt(I_n(aim)))


def sum_in_region(term: Any) -> Any:
    """The sum over the grid points in R. A factor of every term comes outside."""
    shared, own = exact(term).as_independent(point, as_Add=False)
    return shared * sum_over(point, sp.Symbol(r"R_i \cap Q_N"), own)


def peak(objective: Any, model: Mapping[Any, Any] | None = None) -> Any:
    """Put a model's f, h and Iₙ into an objective, and solve for its peak in θ > 0.

    Where there is no single closed form, a notice says why, and the result is a dash.
    """
    entries = {key: exact(entry) for key, entry in (model or {}).items()}
    filled = exact(objective).subs(entries)
    filled = filled.doit()  # The objective may hold a derivative of f, h or Iₙ.
    refuse_other_thetas(filled)
    for unknown in (f(theta), h(theta), I_n(theta)):
        if filled.has(unknown):
            raise Refusal(f"The model needs an entry for {unknown.func}(theta).")
    try:
        return maximise(sp.expand_log(sp.log(filled), force=True), theta)
    except Refusal as reason:
        notice(str(reason))
        return NO_ESTIMATE


def refuse_other_thetas(formula: Any) -> None:
    """Any other symbol that prints as a θ would pass for a constant."""
    for symbol in formula.free_symbols - {theta}:
        if "theta" in as_written(symbol) or "θ" in symbol.name:
            raise Refusal(
                "This has a θ that is not the chapter's: write it with the `theta` "
                "that is imported from `mincode.notebook.carried`."
            )
