# Where each name lives. lazy_loader reads this file, and so do editors and mypy.

from . import coins as coins
from . import dataset as dataset
from . import estimation as estimation
from . import methods as methods
from . import naive_bayes as naive_bayes
from . import network as network
from . import nml as nml
from . import paper as paper
from . import reading as reading
from . import search as search
from . import smml as smml
from .dataset import Dataset as Dataset
from .dataset import from_frame as from_frame
from .estimation import fisher_information as fisher_information
from .estimation import message_length as message_length
from .estimation import mml_estimate as mml_estimate
from .methods import METHODS as METHODS
from .methods import NoMaximumError as NoMaximumError
from .naive_bayes.accuracy import accuracy_runs as accuracy_runs
from .naive_bayes.model import NaiveBayes as NaiveBayes
from .naive_bayes.model import fit as fit
from .naive_bayes.priors import default_ess as default_ess
from .naive_bayes.priors import ess_bounds as ess_bounds
from .naive_bayes.priors import least_ess as least_ess
from .naive_bayes.priors import pseudo_counts as pseudo_counts
from .naive_bayes.scores import learning_curve as learning_curve
from .naive_bayes.scores import log_scores as log_scores
from .naive_bayes.scores import row_log_scores as row_log_scores
from .network import network_predictions as network_predictions
from .nml import nml_regret as nml_regret
from .paper import DATASETS as DATASETS
from .paper import FURTHER_DATASETS as FURTHER_DATASETS
from .paper import load_dataset as load_dataset
from .paper import load_frame as load_frame
from .paper import published_table as published_table
from .paper import table1 as table1
from .paper import table2 as table2
from .reading.files import read_csv as read_csv
from .smml import smml_binomial as smml_binomial

__version__: str
__all__: list[str]
