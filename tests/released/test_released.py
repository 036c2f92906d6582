"""What was pickled, saved or imported with a release still works."""

import json
import pickle
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import matplotlib
import numpy as np
import pandas as pd
import pytest

import mincode


@pytest.fixture(scope="module", params=["6de6519", "d2ed8a5", "4fa8319", "c74e8a5"])
def old(request):
    return pickle.loads(
        Path(__file__).with_name(f"{request.param}.pickle").read_bytes()
    )


@pytest.mark.parametrize("which", [0, 1], ids=["made up", "iris"])
def test_data_sets_and_models_give_the_same_results(old, which):
    saved = old["models"][which]
    model, data, rows = saved["model"], saved["model"].data, saved["rows"]
    assert isinstance(model, mincode.NaiveBayes) and isinstance(data, mincode.Dataset)
    for fitted in [model, mincode.fit(data, model.method)]:
        assert fitted.predict(rows).tolist() == saved["predicted"]
        np.testing.assert_allclose(fitted.joint_probability(rows), saved["joint"])
    np.testing.assert_allclose(mincode.log_scores(data), saved["log_scores"])
    assert mincode.accuracy_runs(data, 3).to_numpy().tolist() == saved["accuracy"]
    assert repr(data) == saved["display"]
    assert len(data.take([0, 1]).to_frame()) == 2


def test_results_open_as_their_classes(old):
    chain, saved = old["network"]
    assert isinstance(saved, mincode.network.NetworkPredictions)
    rows = pd.DataFrame(old["models"][0]["rows"])
    again = mincode.network_predictions(chain, rows, samples=500)
    pd.testing.assert_frame_equal(again.probabilities, saved.probabilities)
    assert isinstance(old["smml"], mincode.smml.StrictMML)
    assert old["smml"].cells == mincode.smml_binomial(10).cells


@pytest.mark.parametrize("module", ["mincode", "mincode.coins", "mincode.notebook"])
def test_no_public_name_has_gone(old, module):
    module = import_module(module)
    for name in old["names"][module.__name__]:
        assert name in module.__all__ and hasattr(module, name)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
@pytest.mark.parametrize(
    ("name", "result"),
    [
        ("volumewise", "eq17"),
        ("own-data", "worse"),
        ("4fa8319-pointwise", "eq12"),
        ("c74e8a5-wallace-freeman", "estimate"),
        ("c74e8a5-pointwise", "estimate"),
        ("c74e8a5-volumewise", "rates"),
        ("c74e8a5-why-mdl-wins", "control"),
    ],
)
def test_a_saved_notebook_runs_and_passes_its_own_checks(name, result, monkeypatch):
    monkeypatch.setattr("mincode.notebook.use_notices", lambda: None)  # So they raise.
    matplotlib.use("Agg")
    text, names = Path(__file__).with_name(f"{name}.ipynb").read_text("utf-8"), {}
    for cell in json.loads(text)["cells"]:
        exec("".join(cell["source"]), names)
    assert result in names


def test_attributes_are_coded_as_they_were():
    """Padding is dropped, and more bins than values leave a column unbinned."""
    x = np.arange(6000) % 1500
    frame = pd.DataFrame({"x": x, "t": [" a", "b "] * 3000, "class": x % 2})
    with pytest.warns(UserWarning, match="1,500 different labels"):
        data = mincode.from_frame(frame, bins=10_000)
    assert data.n_values[0] == 1500 and data.attributes[1].values == ("a", "b")


@pytest.mark.parametrize("release", ["4fa8319", "c74e8a5"])
def test_all_that_a_release_listed_or_imported_is_there(release):
    """The file has each name in the reference, or in an import of a notebook."""
    for name in Path(__file__).with_name(f"{release}-names.txt").read_text().split():
        assert resolve_name(name) is not None


def test_every_address_that_could_be_cited_is_there(site):
    """Each line has a page, and then its equations, figures and exercises."""
    lines = Path(__file__).with_name("c74e8a5-addresses.txt").read_text().splitlines()
    for page, *anchors in map(str.split, lines):
        html = (site / "book" / page).read_text("utf-8")
        lost = [anchor for anchor in anchors if f'id="{anchor}"' not in html]
        assert not lost, f"{page} needs a label, such as ({lost[0]})=, for {lost}"
