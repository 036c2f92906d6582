"""What the chapters share: checked equations, and one style for plots and tables."""

import lazy_loader

# This function has its module's name, and must be the one that the package shows.
from mincode.notebook.notation import notation

# Each name is imported on first use, from where __init__.pyi says.
__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)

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
    "paper_latex",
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
