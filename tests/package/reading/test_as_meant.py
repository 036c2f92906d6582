"""Files that are easy to misread, and ordinary ones that must draw no warning."""

import io

import numpy as np
import pandas as pd
import pytest

import mincode

pytestmark = pytest.mark.filterwarnings("error")
AMOUNTS = np.r_[10:24, 20:34].repeat(2)
MONTHS = pd.period_range("2024-01", periods=34, freq="M")


def read(text, **options):
    return mincode.read_csv(io.StringIO(text), **options)


def with_column(cells):
    classes = np.repeat(["stay", "leave"], len(cells) // 2)
    return pd.DataFrame({"v": cells, "class": classes}).to_csv(index=False)


@pytest.mark.parametrize(
    "written",
    [
        "{}°C".format,
        "{}.5 mg/dL".format,
        "USD {}".format,
        lambda m: f"{m - 20} °F",
        lambda m: MONTHS[m].strftime("%b-%y"),
        lambda m: f"Q{1 + m % 4} {2020 + m // 4}",
    ],
)
def test_a_quantity_in_any_unit_draws_a_warning(written):
    text = with_column([written(m) for m in AMOUNTS])
    with pytest.warns(UserWarning, match="'v' looks like a quantity") as caught:
        read(text)
    told = str(caught[0].message)
    assert any(repr(written(m)) in told for m in AMOUNTS)
    assert "turn them into numbers" in told
    assert read(text, categorical=["v"]).n_values == [24]


@pytest.mark.parametrize(
    "labels",
    [
        ["A1", "A2", "A3"],
        [f"A{i}" for i in range(20)],
        [f"ward {i}" for i in range(8)],
        ["18-25", "26-35", "36-45", "46-55", "56-65", "66-75"],
        ["#ff0000", "#00ff00"],
        ["#N/A", "red", "blue"],
    ],
)
def test_ordinary_labels_draw_none(labels):
    assert read(with_column(labels * 10)).n_values == [len(labels)]


@pytest.mark.parametrize("option", ["ignore", "categorical"])
def test_a_column_without_measurements_decides_nothing_for_the_others(option):
    assert (
        len(read('views,x,class\n"1,234",1,a\n"2,345",2,b\n', **{option: ["views"]}))
        == 2
    )
    data = read("version;x;class\n1.1;0,5;a\n1.2;1,5;b\n", **{option: ["version"]})
    assert data.attributes[-1].values == (0.5, 1.5)


def test_a_quoted_note_may_hold_commas_and_lines():
    assert (
        len(read('note,x,class\n"late, cold,\nwet",1,a\nok,2,b\n', ignore=["note"]))
        == 2
    )


@pytest.mark.parametrize("comma", [",", ", "])
def test_a_stray_quote_still_swallows_no_rows(comma):
    text = 'note,x,class\n"late,1,a\nok,2,b\n5",3,a\nok,4,b\n'.replace(",", comma)
    with pytest.raises(ValueError, match="line 2 swallows"):
        read(text)


@pytest.mark.parametrize("title", ["Trial 3, Oslo, 2024", "# one, two, three"])
def test_a_title_may_be_as_wide_as_the_header(title):
    data = read(f"{title}\nx,w,class\n1,1,a\n2,2,b\n")
    assert len(data) == 2 and "Skipped above the header" in data.notes[0]


@pytest.mark.parametrize("rows", ["1,1,a\n2,2,b\n", "p,q,a\np,r,b\n"])
def test_a_row_of_data_does_not_pass_for_the_header(rows):
    with pytest.raises(ValueError, match="not among the columns"):
        read(f"x,w,class\n{rows}", target="a")


def test_a_number_that_fits_two_labels_draws_a_warning():
    text = "v,class\n" + "1.10,a\n1.1,b\n" * 6
    model = mincode.fit(read(text, categorical=["v"]))
    with pytest.warns(UserWarning, match="1.1 fits more than one label.*dtype=str"):
        model.predict(pd.read_csv(io.StringIO(text)))
    typed = pd.read_csv(io.StringIO(text), dtype=str)
    assert (model.predict(typed) == typed["class"]).all()


def test_a_number_that_is_spelt_two_ways_stays_as_typed_with_a_warning():
    with pytest.warns(UserWarning, match="'1', '1.0' stay apart"):
        data = read("v,class\n" + "p,1\np,1.0\nq,other\n" * 3)
    assert data.target.values == ("1", "1.0", "other")


def test_a_row_that_was_commented_out_draws_a_warning():
    rows = "red,2.5,a\nblue,1.5,b\n" * 15
    with pytest.warns(UserWarning, match="Line 32 begins with '#red'"):
        read(f"colour,x,class\n{rows}#red,2.5,a\n{rows}")


def test_declared_labels_with_decimal_commas_stay_apart():
    data = read("v;class\n" + "1,10;a\n1,1;b\n2,5;b\n" * 3, categorical=["v"])
    assert sorted(data.attributes[0].values) == ["1,1", "1,10", "2,5"]


def test_declaring_the_classes_keeps_them_as_typed():
    text = "x,class\n" + "p,01\nq,02\n" * 3
    assert read(text).target.values == (1, 2)
    assert read(text, categorical=["class"]).target.values == ("01", "02")
