"""Labels of every type: what is one label, and what comes back."""

import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy.io import arff

import mincode

PAIRS = {
    "bool": [True, False],
    "nullable bool": pd.array([True, False]),
    "digits": ["1", "0"],
    "leading zeros": ["007", "7"],
    "versions": ["1.1", "1.10"],
    "padded": [" yes", " no"],
    "int": [1, 0],
    "nullable int": pd.array([2**60 + 1, 2**60]),
    "float": [1.0, 0.0],
    "float32": np.float32([0.1, 0.7]),
    "float16": np.float16([0.1, 0.7]),
    "decimal": [Decimal("0.1"), Decimal("0.7")],
    "bytes": [b"a", b"b"],
    "bytes that are not UTF-8": [b"\xe9", b"\xe8"],
    "mixed": [1, "other"],
    "tuples": [(1, 2), (3, 4)],
    "category": pd.Categorical(["2", "1"]),
    "intervals": pd.cut([1, 9], [0, 5, 10]),
    "dates": pd.to_datetime(["2024-01-01", "2023-01-01"]),
}


@pytest.mark.filterwarnings("ignore:.*holds dates")
@pytest.mark.parametrize("kind", PAIRS)
@pytest.mark.filterwarnings("ignore:.*stay apart")
def test_classes_come_back_as_they_went_in(kind):
    classes = pd.Series(PAIRS[kind]).repeat(2).reset_index(drop=True)
    frame = pd.DataFrame({"a": [*"xxyy"], "class": classes})
    data = mincode.from_frame(frame)
    model = mincode.fit(data)
    assert (model.predict(frame) == classes).all()
    assert list(data.to_frame()["class"]) == list(classes)
    # Each class has probability 1/2, and then its own letter (2 + 1/2)/(2 + 1).
    np.testing.assert_allclose(model.joint_probability(frame), 5 / 12)


@pytest.mark.parametrize("kind", PAIRS)
def test_attributes_of_every_type_are_recognised_again(kind):
    frame = pd.DataFrame({"a": pd.Series(PAIRS[kind]), "class": [*"uv"]})
    model = mincode.fit(mincode.from_frame(frame, categorical=["a"]))
    assert list(model.predict(frame[::-1])) == ["v", "u"]


def test_a_number_finds_its_text_but_other_text_does_not():
    frame = pd.DataFrame({"a": ["1.0", "1.1"], "b": [1, 2], "class": [*"uv"]})
    model = mincode.fit(mincode.from_frame(frame))
    assert list(model.predict({"a": [1, 1.1]})) == ["u", "v"]
    assert list(model.predict({"b": ["2.0", "1"]})) == ["v", "u"]
    with pytest.raises(ValueError, match="never had the value '1.10'"):
        model.predict({"a": "1.10"})


def test_bytes_from_an_arff_file_are_decoded():
    text = "% Votes\n@relation r\n@attribute v {y,n}\n@attribute class {a,b}\n@data\n"
    text += "y,a\n?,b\nn,b\n"
    with pytest.raises(ValueError, match=r"ARFF.*pd.DataFrame\(scipy.io.arff.loadarff"):
        mincode.read_csv(io.StringIO(text))
    frame = pd.DataFrame(arff.loadarff(io.StringIO(text))[0])
    with pytest.raises(ValueError, match="missing cells, 1 in all"):
        mincode.from_frame(frame)
    data = mincode.from_frame(frame, missing="value")
    assert data.attributes[0].values == ("n", "y", "(missing)")
    assert list(data.describe()["detail"]) == ["n, y, (missing)", "a, b"]
    assert mincode.fit(data).predict(frame).equals(frame["class"].rename(None))
