"""The formulas and facts of "Your own data"."""

from io import BytesIO

import numpy as np
import pytest

import mincode
from booktools import ROOT
from mincode.methods import pseudo_count_rule
from support.source import Cell, parse


def bins_by_kmeans(values, bins, *, keep_empty, assignments):
    """Each sorted value's bin. The equal slices are the first assignment."""
    x = np.sort(np.asarray(values, dtype=float))
    sizes = [len(part) for part in np.array_split(x, bins)]
    which, centres = np.repeat(np.arange(bins), sizes), np.zeros(bins)
    for _ in range(assignments - 1):
        filled = np.unique(which)
        centres[filled] = [x[which == j].mean() for j in filled]
        centres = np.sort(centres if keep_empty else centres[filled])
        which = ((centres[:-1] + centres[1:]) / 2 < x[:, None]).sum(axis=1)
    return np.unique(which, return_inverse=True)[1].tolist()


@pytest.mark.parametrize(
    ("name", "bins", "column", "cause"),
    [("GL", 5, "Ba", {"keep_empty": True}), ("AU", 5, "A14", {"assignments": 300})],
)
def test_a_readers_bins_differ_from_the_bundled_ones(page, name, bins, column, cause):
    frame = mincode.load_frame(name)
    values, i = frame[column], frame.columns.get_loc(column)
    own = mincode.read_csv(BytesIO(frame.to_csv(index=False).encode()), bins=bins)
    settled = bins_by_kmeans(values, bins, keep_empty=True, assignments=300)
    assert sorted(own.X[:, i]) == settled
    protocol = {"keep_empty": False, "assignments": 30}
    stopped = bins_by_kmeans(values, bins, **protocol)
    assert sorted(mincode.load_dataset(name, bins=bins).X[:, i]) == stopped
    assert bins_by_kmeans(values, bins, **protocol | cause) != stopped


@pytest.mark.parametrize("path", [None, "seedlings.csv"])
def test_it_writes_no_file(page, path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("matplotlib.pyplot.show", page.plt.close)
    (tmp_path / "seedlings.csv").write_text(page.seedlings[:50].to_csv(index=False))
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    names = {}
    for cell in parse(ROOT / "book/own-data.md"):
        if isinstance(cell, Cell):
            exec(cell.code, names)
            names["path"] = path
    assert len(names["data"]) == (48 if path else 118)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.filterwarnings("ignore:Dropped 1 of 3 rows")
@pytest.mark.parametrize(
    ("option", "text", "labels"),
    [
        ({"ignore": ["id"]}, "id,a,fate\n1,x,p\n2,y,q\n", ["x", "y"]),
        ({"categorical": ["zip"]}, "zip,fate\n1,p\n2,q\n3,p\n", [1, 2, 3]),
        ({"missing_values": ["NA"]}, "a,fate\nx,p\nNA,p\ny,q\n", ["x", "y"]),
        ({"names": ["age", "fate"]}, "1,p\n2,q\n", [1, 2]),
        ({"encoding": "cp1252"}, "a,fate\nthé,p\nvin,q\n", ["thé", "vin"]),
    ],
)
def test_each_option_in_the_table_works(page, option, text, labels):
    file = BytesIO(text.encode("cp1252"))
    data = mincode.read_csv(file, "fate", bins=2, missing="drop", **option)
    assert [list(column.labels) for column in data.attributes] == [labels]


def test_mdl_loses_on_the_seedlings(page):
    assert page.scores["paper's", "10%"].idxmin() != "MDL"
    behind = page.curve["MDL"] - page.curve["MMLWF"]
    assert behind.median() > 0 and behind.idxmax() < 20


def test_the_lighter_prior_is_the_dials(page):
    page.concludes("try more than one prior before you name a winner")
    h = np.append(page.G + 1, np.full(3, 2))
    jeffreys = page.papers["MDL"].to_numpy()
    for method in mincode.METHODS:
        assert list(page.lighter[method]) == list(
            pseudo_count_rule(method, h, jeffreys)
        )
    assert (page.papers["MMLP"][1:] + 1).median() < 4  # As a μᵢ, the paper's is light.


def test_a_number_beyond_the_range_falls_in_the_outermost_bin(page):
    rows = [{"height": page.seedlings["height"].max()}, {"height": 1000}]
    assert np.allclose(*page.model.class_probabilities(rows).to_numpy())


def test_a_new_category_is_refused(page):
    with pytest.raises(ValueError, match="laom"):
        page.model.predict({"soil": "laom"})


def test_an_unknown_attribute_drops_out_of_bayes_rule(page):
    model, known = page.model, {"leaves": 3, "soil": "clay"}
    factors = [model.attribute_parameters[a].loc["wilted", x] for a, x in known.items()]
    page.formula(r"P(k \mid \text{known}) =").holds(
        {
            r"P(k \mid \text{known})": model.class_probabilities(known)[
                "wilted"
            ].item(),
            "P(k)": model.class_parameters["wilted"],
            r"P(\text{known})": model.joint_probability(known).item(),
            r"_{i \text{ known}} P(x_i \mid k)": factors,
        }
    )
    blank = model.class_probabilities({c.name: None for c in page.data.attributes})
    assert np.allclose(blank, model.class_parameters)


def test_the_new_rows_are_as_described(page):
    first, second = page.rows
    assert first["height"] > page.seedlings["height"].median()
    assert (first["leaves"], first["soil"], second) == (3, "loam", {"soil": "clay"})


def test_keeping_the_gaps_raises_every_score(page):
    page = page.exercise("own-data-2")
    assert (page.both["value"] > page.both["drop"]).all()
