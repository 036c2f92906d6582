"""The paper's (4) to (17), to judge a derivation by. No chapter derives from these."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from mincode.notebook.arrangement import MESSAGE_ORDER
from mincode.notebook.carried import (
    H,
    I_n,
    I_observed,
    K,
    N,
    R,
    aim,
    c,
    centre,
    d,
    f,
    h,
    point,
    point_i,
    sum_in_region,
    theta,
    w,
    width,
)


@dataclass(frozen=True)
class Published:
    """`template` has #1, #2, … for the `parts`. `status` is the mark of a match."""

    template: str
    parts: list[Any]
    status: str
    logs: tuple[str, ...] = MESSAGE_ORDER  # The order of its logarithms.


BEST = r"\operatorname*{arg\,max}_{\theta \in \Gamma}\, #1"
_name, _data = -sp.log(h(aim)), -sp.log(f(aim))
_rounding = width**2 / 24 * I_n(aim)

EQUATIONS = {
    4: Published(
        r"L(\theta', d) = #1",
        [-sp.log(d * h(aim)) + _data + d**2 / 24 * I_observed(aim)],
        "derived",
    ),
    5: Published(
        r"L(\theta') = #1",
        [_name + sp.log(I_observed(aim) / 12) / 2 + _data + sp.S.Half],
        "derived",
    ),
    6: Published(
        rf"\theta' = {BEST}", [f(theta) * h(theta) / sp.sqrt(I_n(theta))], "argument"
    ),
    7: Published(
        r"L_\mathrm{WF}(\theta') = #1",
        [-sp.log(width) + _name + _data + _rounding],
        "argument",
    ),
    8: Published(
        r"L_\mathrm{UNI}(\theta') = #1", [sp.log(N) + _data + _rounding], "argument"
    ),
    9: Published(r"H(\hat\theta) = #1", [h(point) / N], "premise"),
    10: Published(
        r"L_\mathrm{UNI,h}(\theta') = #1",
        [sp.log(N) + _name + _data + _rounding],
        "argument",
    ),
    11: Published(
        r"d = \operatorname*{arg\,min}_d \max_{\theta' \in \Gamma} #1, "
        r"\qquad \text{subject to } \int_\Gamma #2 \,\mathrm{d}\theta' = N",
        [width**2 * I_n(aim), 1 / width],
        "premise",
    ),
    12: Published(
        r"L_\mathrm{OPT} \approx #1",
        [_name + _data + sp.log(N) + K],
        "argument",
        logs=("h", "f", "N"),
    ),
    13: Published(
        r"P(\hat\theta_i \mid \mathbf{x}^n) \propto #1",
        [f(point_i) * H(point_i)],
        "substitution",
    ),
    14: Published(r"P(R_i \mid \mathbf{x}^n) \propto #1", [f(R) * H(R)], "argument"),
    15: Published(
        "H(R_i) = #1",
        [sum_in_region(H(point)).subs(H(point), h(point) / N)],
        "substitution",
    ),
    16: Published(r"|R_i \cap Q_N| = #1", [w * sp.sqrt(I_n(centre)) * c], "argument"),
    17: Published(
        rf"\theta'' = {BEST}", [f(theta) * h(theta) * sp.sqrt(I_n(theta))], "argument"
    ),
}

# What the paper's three estimators give for k heads in n, with the prior Beta(a, b).
_k, _n, _a, _b = sp.symbols("k n a b", positive=True)
COIN_ESTIMATES = {
    "MMLWF": (_k + _a - sp.S.Half) / (_n + _a + _b - 1),
    "MMLP": (_k + _a - 1) / (_n + _a + _b - 2),
    "MMLV": (_k + _a - 3 * sp.S.Half) / (_n + _a + _b - 3),
}
