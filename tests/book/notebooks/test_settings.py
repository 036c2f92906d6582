"""The notebooks' settings. test_environments.py runs each notebook with others."""

import re

import nbformat
import pytest

from support.notebooks import run_here, shown
from support.settings import (
    SETTINGS,
    cells,
    is_parameters,
    other_settings,
    with_settings,
)

PROMISED = {
    **dict.fromkeys(["index", "wallace-freeman", "sign"], {"heads", "tosses", "prior"}),
    "table2": {"dataset", "ess"},
    "own-data": {"path", "target"},
}


@pytest.mark.parametrize("name", PROMISED)
def test_the_released_settings_are_still_there(name):
    assert PROMISED[name] <= {*SETTINGS[name]}


@pytest.mark.parametrize(
    ("name", "key"), [(name, key) for name in SETTINGS for key in SETTINGS[name]]
)
def test_a_senseless_setting_is_refused_at_the_top(name, key):
    every, names = cells(name), {}
    after = 1 + next(i for i, cell in enumerate(every) if is_parameters(cell))
    for cell in every[:after]:
        exec(cell.code, names)
    with pytest.raises(ValueError, match=f"{key} must be"):
        exec(every[after].code, names | {key: -1.5})


@pytest.mark.parametrize("name", SETTINGS)
def test_each_chapter_is_tried_with_other_settings(name):
    assert other_settings(name), "OTHER has no value for any of this chapter's settings"


@pytest.mark.slow
@pytest.mark.parametrize("heads", [0, 5, 10])
@pytest.mark.parametrize("name", [n for n in SETTINGS if "heads" in SETTINGS[n]])
def test_a_coin_may_be_even_or_one_sided(site, capsys, name, heads):
    built = nbformat.read(site / "notebooks" / f"{name}.ipynb", 4)
    drawn = len(shown(built, "image/png"))
    values, figures = run_here(with_settings(built, {"heads": heads, "tosses": 10}))
    notes = capsys.readouterr().out
    assert notes.count("the book's settings are") == 1
    assert re.findall(r".*\bnan\b.*", notes + "".join(values)) == []
    assert figures == drawn or notes.count("Note:") > 1
