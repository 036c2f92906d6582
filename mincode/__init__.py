"""Companion code to *Minimum Encoding Approaches for Predictive Modeling* (UAI 1998).

The names below, `mincode.coins` and `mincode.notebook` are the public interface.
"""

import lazy_loader

# Each name is imported on first use, from where __init__.pyi says.
__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)

__version__ = "0.5.0"

__all__ = [
    "DATASETS",
    "FURTHER_DATASETS",
    "METHODS",
    "Dataset",
    "NaiveBayes",
    "NoMaximumError",
    "accuracy_runs",
    "coins",
    "default_ess",
    "ess_bounds",
    "fisher_information",
    "fit",
    "from_frame",
    "learning_curve",
    "least_ess",
    "load_dataset",
    "load_frame",
    "log_scores",
    "message_length",
    "mml_estimate",
    "network_predictions",
    "nml_regret",
    "pseudo_counts",
    "published_table",
    "read_csv",
    "row_log_scores",
    "smml_binomial",
    "table1",
    "table2",
]
