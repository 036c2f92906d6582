"""The regenerated tables against the published ones."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest

import mincode
from booktools import ROOT
from mincode.notebook import paper_latex, paper_layout

# As the paper prints them: min, mean and max; and 10% and 100%; each for four methods.
PRINTED = {
    1: """
    AU 83.5 83.6 83.5 83.6 84.9 84.9 84.8 84.9 86.2 86.1 86.1 86.2
    DI 73.4 73.6 73.3 73.2 75.5 75.4 75.4 75.3 77.1 77.2 77.2 77.3
    GL 56.5 56.5 56.1 58.4 62.6 62.6 62.7 64.9 67.3 68.2 67.3 70.1
    HD 81.9 81.9 81.9 81.1 84.5 84.4 84.4 84.1 87.0 87.0 87.0 87.0
    IR 93.3 92.7 92.7 92.0 94.4 94.3 94.3 94.4 96.0 96.0 96.7 96.7
    LY 79.1 78.4 78.4 79.1 84.2 84.0 83.6 83.9 88.5 87.8 88.5 88.5
    """,
    2: """
    AU 16.68 16.61 16.54 14.98 14.64 14.63 14.62 14.44
    DI 13.80 13.79 13.77 13.65 13.25 13.25 13.24 13.23
    GL 14.22 14.19 14.13 12.14 11.38 11.34 11.30 10.25
    HD 12.99 12.95 12.90 12.41 11.75 11.74 11.73 11.67
    IR  4.34  4.22  4.08  3.60  3.20  3.17  3.14  3.07
    LY 19.27 19.27 19.25 16.78 15.85 15.89 15.90 14.73
    """,
}


@pytest.fixture(scope="module")
def tables():
    return {1: mincode.table1(), 2: mincode.table2()}


@pytest.mark.parametrize("number", [1, 2])
def test_the_layout_is_the_published_one(tables, number):
    paper = mincode.published_table(number)
    pd.testing.assert_index_equal(tables[number].index, paper.index)
    pd.testing.assert_index_equal(tables[number].columns, paper.columns)


@pytest.mark.parametrize("number", [1, 2])
def test_the_published_numbers_are_the_printed_ones(number):
    for name, *row in map(str.split, PRINTED[number].strip().splitlines()):
        stored = mincode.published_table(number).loc[name].to_numpy().ravel()
        assert list(stored) == [*map(float, row)]


@pytest.mark.parametrize("name", mincode.DATASETS)
def test_differences_stay_within_bounds(tables, name):
    one, two = (
        (tables[i] - mincode.published_table(i)).loc[name].abs() for i in (1, 2)
    )
    assert one.loc["mean"].max() <= 0.15
    assert one.loc[["min", "max"]].max().max() <= 1.5
    assert two.loc[100].max() <= (0.009 if name == "IR" else 0.005)
    assert two.loc[10].max() <= 0.04


@pytest.mark.parametrize(
    ("name", "column", "bins", "bundled", "own"),
    [
        ("GL", "Ba", 5, [185, 15, 14], [176, 7, 3, 14, 14]),
        ("GL", "Fe", 5, [146, 25, 23, 20], [145, 6, 20, 23, 20]),
        ("DI", "insulin", 6, [395, 181, 131, 43, 18], [385, 117, 115, 93, 40, 18]),
    ],
)
def test_the_protocol_bins_only_the_bundled_data(name, column, bins, bundled, own):
    def sizes(data):
        return list(data.to_frame()[column].value_counts(sort=False))

    data = mincode.load_dataset(name)
    assert sizes(data) == sizes(mincode.load_dataset(name, bins=bins)) == bundled
    assert f"Column {column!r} filled only {len(bundled)} of {bins} bins." in data.notes
    assert sizes(mincode.from_frame(mincode.load_frame(name), bins=bins)) == own


@pytest.mark.parametrize("bins", [None, 3])
def test_australians_a6_has_nine_values_and_each_row_keeps_its_own(bins):
    coded = mincode.load_dataset("AU", bins=bins).to_frame()["A6"]
    assert list(coded.cat.categories) == list(range(1, 10))
    assert list(coded) == list(mincode.load_frame("AU")["A6"])
    assert 6 not in list(coded)


@pytest.mark.parametrize("bins", [1, 2.5, "3"])
def test_a_bad_number_of_bins_is_refused(bins):
    with pytest.raises((ValueError, TypeError), match="bins must be"):
        mincode.load_dataset("IR", bins=bins)


def test_the_tables_take_an_ess(tables):
    glass = mincode.load_dataset("GL")
    for ess in [300, {"GL": 300}]:
        one, two = mincode.table1(runs=5, ess=ess), mincode.table2(ess=ess)
        runs = mincode.accuracy_runs(glass, 5, ess=300)
        assert list(one.loc["GL", "max"]) == list(runs.max())
        assert list(two.loc["GL", 10]) == list(mincode.log_scores(glass, 21, 300))
        assert list(two.loc["GL", 100]) == list(mincode.log_scores(glass, ess=300))
        assert two.loc["IR"].equals(tables[2].loc["IR"]) == isinstance(ess, dict)


@pytest.mark.parametrize("table", [mincode.table1, mincode.table2])
def test_a_bad_ess_is_refused_with_its_data_set(table):
    with pytest.raises(ValueError, match="for LY, with ess = 80 .* needs ess > 84"):
        table(ess=80)
    with pytest.raises(ValueError, match="ess names 'iris'"):
        table(ess={"iris": 80})


def test_the_rest_works_without_the_diabetes_file(tmp_path):
    absent = shutil.ignore_patterns("diabetes.csv", "__pycache__")
    shutil.copytree(ROOT / "mincode", tmp_path / "mincode", ignore=absent)
    script = (
        "import mincode\n"
        "for table in mincode.table1(runs=2), mincode.table2():\n"
        "    print(*table.index.unique('dataset'))\n"
        "mincode.load_dataset('DI')"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "AU GL HD IR LY\n" * 2
    assert "UserWarning: DI is left out of the table" in done.stderr
    error = done.stderr.splitlines()[-1]
    for words in ["without diabetes.csv", "patients' records", "README.md"]:
        assert words in error


def test_bold_entries_are_those_of_the_paper():
    paper = mincode.published_table(1)
    bold = paper_layout(paper).cells.loc["AU"].str.startswith("<b>")
    assert "".join(bold.astype(int).astype(str)) == "010111011001"
    assert r"Australian & 83.5 & \textbf{83.6} & 83.5 & \textbf{83.6} &" in paper_latex(
        paper
    )
    assert r"10\% training data" in paper_latex(mincode.published_table(2))
