# Where each name lives. lazy_loader reads this file, and so do editors and mypy.

from . import arrangement as arrangement
from . import carried as carried
from . import checks as checks
from . import coin as coin
from . import derived as derived
from . import plots as plots
from . import settings as settings
from . import tables as tables
from .algebra import integrate as integrate
from .algebra import maximise as maximise
from .algebra import positive_root as positive_root
from .algebra import without_constants as without_constants
from .checks import CheckFailed as CheckFailed
from .checks import check as check
from .checks import equation as equation
from .checks import erratum as erratum
from .checks import notice as notice
from .checks import same as same
from .checks import use_notices as use_notices
from .checks import verdict as verdict
from .coin import coin_estimates as coin_estimates
from .derived import describe as describe
from .derived import estimated as estimated
from .derived import numbered as numbered
from .notation import argmax as argmax
from .notation import argmin as argmin
from .notation import evaluate as evaluate
from .notation import notation as notation
from .notation import proportional as proportional
from .notation import show as show
from .notation import sum_over as sum_over
from .plots import STYLE as STYLE
from .plots import figure as figure
from .plots import plot_gains as plot_gains
from .plots import plot_methods as plot_methods
from .prose import live_text as live_text
from .settings import available as available
from .settings import compare_settings as compare_settings
from .settings import note_withheld as note_withheld
from .settings import require as require
from .tables import NAMES as NAMES
from .tables import beside_paper as beside_paper
from .tables import paper_layout as paper_layout
from .tables import table as table

__all__: list[str]
