"""Labels that look like numbers, and files that are refused."""

import io

import pandas as pd
import pytest

import mincode
from mincode.reading import layout


def read(text, **options):
    return mincode.read_csv(io.StringIO(text), **options)


def with_column(cells, name="code", delimiter=","):
    rows = [f"{cell}{delimiter}{'uv'[i % 2]}" for i, cell in enumerate(cells * 4)]
    return "\n".join([f"{name}{delimiter}class", *rows])


CODES = [
    ["01", "02", "3A"],
    ["1.10", "1.1", "2b"],
    ["1E5", "2E3", "AB"],
    ["+1", "-1", "n"],
    ["007", "7", "x"],
    ["1.0", "12345678901234567890.50", "x"],
]


@pytest.mark.parametrize("codes", CODES)
@pytest.mark.filterwarnings("ignore:.*stay apart")
def test_classes_are_as_pandas_has_them(codes):
    text = (
        "x,class\n"
        + "".join(f"{x},{c}\n" for x, c in zip("abc", codes, strict=True)) * 4
    )
    data, frame = read(text), pd.read_csv(io.StringIO(text))
    assert sorted(data.target.values) == sorted(codes)
    assert (mincode.fit(data).predict(frame) == frame["class"]).all()


@pytest.mark.parametrize("codes", [*CODES, ["01234", "00501"], ["1.1", "1.10"]])
def test_a_declared_column_is_as_typed(codes):
    data = read(with_column(codes), categorical=["CODE"])
    assert sorted(data.attributes[0].values) == sorted(codes)


def test_a_code_among_many_labels_needs_no_declaring():
    data = read(with_column(["007", "AB", "CD", "?"]), missing="value")
    assert data.attributes[0].values == ("007", "AB", "CD", "(missing)")


def test_a_decimal_comma_among_labels_stays_a_comma():
    data = read(with_column(["1,50", "AB", "CD"], delimiter=";"), decimal=",")
    assert "1,50" in data.attributes[0].values


@pytest.mark.parametrize("cell", ["01234", 1234, 1234.0])
def test_new_rows_match_as_text_or_as_numbers(cell):
    data = read(with_column(["01234", "007"]), categorical=["code"])
    assert mincode.fit(data).predict({"code": cell}).item() == "u"


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        (["1", "2"], {"categorical": ["code"]}, (1, 2)),
        (["1", "2+", "none"], {}, (1, "2+", "none")),
        (
            ["01", "2", "2", "2", "-"],
            {"missing_values": iter(["-"]), "missing": "drop"},
            (1, 2),
        ),
    ],
)
def test_numbers_stay_numbers(cells, options, values):
    assert read(with_column(cells), **options).attributes[0].values == values


def test_codes_that_were_read_as_numbers_get_a_note():
    (note,) = read(with_column(["01", "02"])).notes
    assert "'01' was read as a number; pass categorical=['code']" in note


def test_an_empty_class_column_is_called_empty():
    with pytest.raises(ValueError, match="target 'class' is empty"):
        read("x,class\n1,\n2, \n")


@pytest.mark.parametrize("option", [{"ignore": "y"}, {"cuts": {"y": [1]}}, {}])
def test_an_empty_column_may_be_named_in_options_and_new_rows(option):
    with pytest.warns(UserWarning, match="'y' is empty"):
        data = read("x,y,class\na,,u\nb,,v\n", **option)
    assert mincode.fit(data).predict({"x": "b", "y": None}).item() == "v"


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "columns: 200,000"), ({"bins": 1}, "bins"), ({"missing": "no"}, "missing")],
)
def test_a_refusal_comes_before_the_rows_are_read(monkeypatch, options, cause):
    monkeypatch.delattr(layout, "read_cells")
    header = ",".join([*(f"x{i}" for i in range(199_999)), "class"])
    with pytest.raises(ValueError, match=cause):
        read("\n".join([header, "1," * 199_999 + "u", "2," * 199_999 + "v"]), **options)
