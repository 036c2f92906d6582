"""The symbols that the theory's chapters share, and the results that they hand on.

Each notebook runs alone, so it cannot ask an earlier one for its result. Instead the
pointwise chapter starts from `eq4`. Saved notebooks also use `eq9` and `spacing`. The
tests hold all three equal to the derived ones.
"""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from mincode.notebook.checks import notice
from mincode.notebook.notation import notation

theta = sp.Symbol(r"\theta", positive=True)
aim = sp.Symbol(r"\theta'", positive=True)  # An estimate before it is rounded.
point = sp.Symbol(r"\hat\theta", positive=True)  # A grid point.
d, N, J = sp.symbols("d N J", positive=True)

f = notation("f", r"f(\mathbf{x}^n \mid #1)", positive=True)
h = notation("h", "h(#1)", positive=True)
H = notation("H", "H(#1)", positive=True)
I_observed = notation("I_observed", r"I(\mathbf{x}^n; #1)", positive=True)
I_n = notation("I_n", "I_n(#1)", positive=True)

with sp.evaluate(False):
    # The right-hand sides of (4) and (9), and the spacing that solves (11).
    eq4 = -sp.log(d * h(aim)) - sp.log(f(aim)) + d**2 / 24 * I_observed(aim)
    eq9 = h(point) / N
    spacing = J / (N * sp.sqrt(I_n(aim)))


def peak(objective: Any, model: Mapping[Any, Any]) -> Any:
    """Put a model's f, h and Iₙ into an objective, and solve for its peak in θ > 0.

    Where there is no single closed form, a notice says why, and the result is a dash.
    """
    filled = objective.subs(model)
    if missing := [
        str(x.func) for x in (f(theta), h(theta), I_n(theta)) if filled.has(x)
    ]:
        raise ValueError(f"the model needs an entry for {missing[0]}(theta)")
    slope = sp.expand_log(sp.log(filled), force=True).diff(theta)
    try:
        roots = sp.solve(sp.cancel(slope), theta)
    except NotImplementedError:
        return _no_peak("sympy cannot solve for the peak of this objective.")
    if len(roots) != 1:
        return _no_peak(
            f"for θ > 0 the objective is level at {len(roots)} points, not 1: {roots}"
        )
    if slope.diff(theta).subs(theta, roots[0]).is_positive:
        return _no_peak(f"the objective is level at {roots[0]}, but that is a minimum.")
    return roots[0]


def _no_peak(reason: str) -> Any:
    notice(reason)
    return sp.Symbol(r"\text{—}")
