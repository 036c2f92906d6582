"""In a notebook, a reader's mistake gets a sentence, and anything else a traceback."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from mincode.notebook.refusals import advise_in_jupyter


@pytest.fixture(scope="module")
def shell():
    config = Config({"HistoryManager": {"enabled": False}})
    started = InteractiveShell.instance(config=config)
    started.run_cell("import mincode, numpy as np, sympy as sp; N = sp.Symbol('N')")
    advise_in_jupyter()
    yield started
    started.cleanup()
    InteractiveShell.clear_instance()


@pytest.mark.parametrize(
    ("code", "told"),
    [
        ("np.exp(N)", "use `sp.exp`"),
        ("1 / n", "but `N` is"),
        ("mincode.load_dataset('irs')", "unknown data set 'irs'"),
    ],
)
def test_a_common_mistake_gets_one_line(shell, capsys, code, told):
    assert not shell.run_cell(code).success
    (line,) = capsys.readouterr().out.splitlines()
    assert told in line


def test_any_other_error_keeps_its_traceback(shell, capsys):
    shell.run_cell("int('three')")
    assert "Traceback" in capsys.readouterr().out
