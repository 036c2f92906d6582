"""What the chapters share: checked equations, and one style for plots and tables."""

from mincode.notebook.algebra import (
    integrate,
    maximise,
    positive_root,
    without_constants,
)
from mincode.notebook.checks import (
    CheckFailed,
    check,
    equation,
    erratum,
    notice,
    same,
    use_notices,
    verdict,
)
from mincode.notebook.coin import coin_estimates
from mincode.notebook.derived import describe, estimated, numbered
from mincode.notebook.notation import (
    argmax,
    argmin,
    evaluate,
    notation,
    proportional,
    show,
    sum_over,
)
from mincode.notebook.plots import STYLE, figure, plot_gains, plot_methods
from mincode.notebook.prose import live_text
from mincode.notebook.settings import (
    available,
    compare_settings,
    note_withheld,
    require,
)
from mincode.notebook.tables import NAMES, beside_paper, paper_layout, table

__all__ = [
    "NAMES",
    "STYLE",
    "CheckFailed",
    "argmax",
    "argmin",
    "available",
    "beside_paper",
    "check",
    "coin_estimates",
    "compare_settings",
    "describe",
    "equation",
    "erratum",
    "estimated",
    "evaluate",
    "figure",
    "integrate",
    "live_text",
    "maximise",
    "notation",
    "note_withheld",
    "notice",
    "numbered",
    "paper_layout",
    "plot_gains",
    "plot_methods",
    "positive_root",
    "proportional",
    "require",
    "same",
    "show",
    "sum_over",
    "table",
    "use_notices",
    "verdict",
    "without_constants",
]
