"""Files as people save them."""

import csv
import gzip
import io
import re

import numpy as np
import pandas as pd
import pytest

import mincode

CLEAN = """\
size,town,count,class
1.5,Köln,3,yes
2.25,Zürich,1,no
10.5,None,2,yes
11,Köln,3,no
-0.5,NA,1,yes
3.75,Zürich,2,no
12.5,Köln,1,yes
"""
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return mincode.read_csv(path, **{"bins": 3, **options})

    return read


SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "semicolons": SEMICOLONS,
    "separator hint": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', CLEAN),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": re.sub(r"([^,\n]+),?", lambda cell: cell[1].rjust(9), CLEAN),
    "spaces and decimal commas": SEMICOLONS.replace(";", " "),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "padding": CLEAN.replace(",", " \xa0,  "),
    "title": "Survey, 2024\n\n" + CLEAN,
    "title that names the target": "Class,,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "case of the target": CLEAN.replace("class", "CLASS"),
    "case of labels": CLEAN.replace("3,yes", "3,Yes").replace("11,Köln", "11,KÖLN"),
    "full-width letters": CLEAN.replace("3,yes", "3,ｙｅｓ"),
    "trailing NUL": CLEAN.replace("3,yes", "3,yes\0"),
    "full stop": CLEAN.replace("3,yes", "3,yes."),
    "decomposed accent": CLEAN.replace("ö", "o\u0308", 1),
    "a number written two ways": CLEAN.replace("Köln,3,yes", "Köln,3.0,yes"),
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("how", SAVED)
def test_the_same_table_however_it_was_saved(read, how):
    data = read(SAVED[how])
    size, town, count = data.attributes
    assert size.cuts == pytest.approx([(7 / 4 + 34 / 3) / 2])
    assert town.values == ("Köln", "NA", "None", "Zürich")
    assert count.values == (1, 2, 3) and data.target.values == ("no", "yes")
    assert data.X.T.tolist() == [
        [0, 0, 1, 1, 0, 0, 1],
        [0, 3, 2, 0, 1, 3, 0],
        [2, 0, 1, 2, 0, 1, 0],
    ]
    assert list(data.y) == [1, 0, 1, 0, 1, 0, 1]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (SAVED["code page"], "read as cp1252"),
        (SAVED["case of labels"], "was read as"),
        (SAVED["a number written two ways"], "among '3.0', '3' are one label"),
        ("x,class\na,1.1\nb,1.10\nc,2\n", "among '1.1', '1.10' are one.*categorical="),
        (
            CLEAN.replace("2,no", "2,NA"),
            "'NA' was kept as a label; pass missing_values",
        ),
        ("x,class\na,0\nb,1\nc,NA\n", "'NA' was kept as a label; pass missing_values"),
        (CLEAN.replace("\n", ",\n").replace("class,", "class,x"), "'x' is empty"),
    ],
)
def test_guesses_are_announced(read, content, warning):
    with pytest.warns(UserWarning, match=warning):
        assert re.search(warning, repr(read(content)))


def test_two_classes_that_merge_into_one_are_explained(read):
    text = "x,class\na,1.1\nb,1.10\n"
    with pytest.warns(match="categor"), pytest.raises(ValueError, match="one class"):
        read(text)
    assert read(text, categorical=["class"]).target.values == ("1.1", "1.10")


def test_case_can_be_kept(read):
    assert read(SAVED["case of labels"], fold_case=False).n_classes == 3


def test_the_target_settles_the_code_page(read):
    text = CLEAN.replace("class", "класс").replace("Köln", "Омск").replace("ü", "u")
    with pytest.warns(UserWarning, match="cp1251"):
        data = read(text.encode("cp1251"), target="Класс")
    assert "Омск" in data.attributes[1].values


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("2.25", "2.2S"), r"'size' looks numeric.*'2.2S'.*line 3.*categ"),
        (CLEAN.replace("2.25", "NA"), r"'size' looks numeric.*missing_values"),
        (CLEAN.replace("2.25", '"2,25"'), r"'size' looks numeric.*'2,25'"),
        (re.sub(r"(?m)^(-?[\d.]+)", r"\1 kg", CLEAN), "'size' looks numeric"),
        (CLEAN.replace("None", "?"), r"1 in column 'town' \(first at line 4\)"),
        ("Title\n\n" + CLEAN.replace("None", ""), "first at line 6"),
        (CLEAN.replace("2.25", "2,25"), "line 3 has 5 cells, but the header has 4"),
        (CLEAN + "Total\n", "line 9 has 1 cells"),
        (CLEAN + CLEAN, "line 9 repeats the header"),
        (CLEAN.replace("3,yes", '3,"yes'), "quote on line 2"),
        (CLEAN.replace("class", "kind"), "target 'class' is not among.*'kind'"),
        (CLEAN.replace("class", "kind").replace("2,no", "2,class"), "is not among"),
        (CLEAN.replace("town", "size"), "more than one column is called 'size'"),
        (SEMICOLONS.replace("11;", "1.100;"), "'1.100' at line 5.*thousands"),
        ("x;class\n1,234;a\n5;b\n", "'1,234' in column 'x'.*decimal=','"),
        (CLEAN.encode().replace(b"None", b"N\xffne"), "line 4 is not valid utf-8"),
        (b"PK\x03\x04...", "workbook"),
        ("x,class\n", "no rows"),
        ("", "no rows"),
    ],
)
def test_what_is_doubtful_is_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.filterwarnings("ignore:Dropped")
def test_the_remedies_work(read):
    grouped = "x;class\n1,234;a\n5;b\n"
    assert read(grouped, decimal=",").attributes[0].values == (1.234, 5)
    assert read(grouped, thousands=",").attributes[0].values == (5, 1234)
    stray = CLEAN.replace("2.25", "NA")
    assert len(read(stray, missing_values=["NA"], missing="drop")) == 5
    assert read(stray, categorical=["size"]).n_values[0] == 7


@pytest.mark.parametrize("name", ["GL", "IR"])
def test_a_real_file_gives_the_scores_of_its_frame(read, name):
    frame = mincode.load_frame(name)
    data = mincode.from_frame(frame, bins=3)
    text = frame.to_csv(sep=";", decimal=",", index=False)
    found = read(text.encode("utf-16"))
    np.testing.assert_array_equal(found.X, data.X)
    pd.testing.assert_series_equal(mincode.log_scores(found), mincode.log_scores(data))


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_open_file_is_read_and_left_open(read, tmp_path, mode):
    expected = read(CLEAN.replace("\n", "\r\n").encode("utf-8-sig")).to_frame()
    encoding = "utf-8" if mode == "r" else None
    with open(tmp_path / "table.csv", mode, encoding=encoding) as file:
        assert mincode.read_csv(file, bins=3).to_frame().equals(expected)
        assert not file.closed
    memory = io.StringIO(CLEAN) if mode == "r" else io.BytesIO(CLEAN.encode())
    assert mincode.read_csv(memory, bins=3).to_frame().equals(expected)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["IR", "GL", "LY", "votes", "zoo"])
@pytest.mark.parametrize(("sep", "decimal"), [",.", ";,", "\t.", " ."])
def test_a_file_with_no_header_is_read_whole_or_not_in_silence(
    read, name, sep, decimal
):
    frame = mincode.load_frame(name)
    expected = read(frame.to_csv(index=False))
    text = frame.to_csv(index=False, header=False, sep=sep, decimal=decimal)
    assert read(text, names=frame.columns).to_frame().equals(expected.to_frame())
    for target in ["class", str(frame.iloc[0, -1])]:
        with pytest.raises((ValueError, UserWarning), match="no header.*names="):
            read(text, target=target)


@pytest.mark.filterwarnings("error")
def test_names_must_fit_the_file(read):
    with pytest.raises(ValueError, match="line 1 has 4 cells, but names= has 2"):
        read(CLEAN, names=["size", "class"])
    with pytest.raises(ValueError, match="line 1 repeats the header.*omit names="):
        read(CLEAN, names=["size", "town", "count", "class"])
    with pytest.warns(UserWarning, match="Line 1 looks like a header"):
        read("colour,kind\n" + "red,a\nblue,b\n" * 3, names=["x", "class"])
    with pytest.raises(ValueError, match="commas and spaces both fit.*delimiter="):
        read("5,1 a\n4,9 b\n", names=["x", "class"])
    assert read("1, a\n2, b\n", names=range(2), target=1).target.values == ("a", "b")


@pytest.mark.filterwarnings("error")
def test_a_header_of_pandas_own_numbers_is_a_header(read):
    frame = mincode.load_frame("IR").set_axis(range(5), axis=1)
    assert len(read(frame.to_csv(index=False), target="4")) == 150
    assert len(read(frame.rename(columns={4: "class"}).to_csv(index=False))) == 150
    with pytest.warns(UserWarning, match="no header"):
        read("0,1,2,3,a\n1,1,1,1,b\n2,2,2,2,a\n", target="a")


@pytest.mark.parametrize("classes", ["True False", "TRUE FALSE", "1 0", "2 5more"])
def test_predictions_compare_equal_with_what_pandas_reads(read, classes):
    text = "x,class\na,{0}\na,{0}\nb,{1}\nb,{1}\n".format(*classes.split())
    frame, model = pd.read_csv(io.StringIO(text)), mincode.fit(read(text))
    assert (model.predict(frame) == frame["class"]).all()
    np.testing.assert_allclose(model.joint_probability(frame), 5 / 12)


@pytest.mark.filterwarnings("error")
def test_a_label_that_pandas_turned_into_nan_draws_a_warning(read):
    model = mincode.fit(read(CLEAN.replace("NA", "None")))
    with pytest.warns(UserWarning, match="label 'None'.*keep_default_na=False"):
        model.predict(pd.read_csv(io.StringIO(CLEAN)))
    kept = pd.read_csv(io.StringIO(CLEAN.replace("NA", "None")), keep_default_na=False)
    assert model.predict(kept).equals(model.predict(model.data))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sep": ";"}, "for sep= use delimiter="),
        ({"na_values": "NA"}, "for na_values= use missing_values="),
        ({"header": None}, "for header= use names="),
        ({"nrows": 3}, r"for nrows= use .*from_frame\(pd.read_csv"),
    ],
)
def test_the_options_of_pandas_are_answered_with_ours(read, options, message):
    with pytest.raises(TypeError, match=f"read_csv .*{message}"):
        read(CLEAN, **options)


@pytest.mark.parametrize(("mark", "title"), [(",", ""), ("\t", "Genes\r\n")])
def test_a_header_of_any_length_is_read(read, mark, title):
    names = [f"gene{i}" + "x" * 1000 for i in range(200)]  # 200,000 characters.
    rows = [[*names, "class"], *([cell] * 201 for cell in "abab")]
    data = read(title + "\n".join(map(mark.join, rows)))
    assert [column.name for column in data.attributes] == names and len(data) == 4


@pytest.mark.slow
def test_a_header_longer_than_the_csv_modules_longest_cell_is_read(read):
    header = ",".join(f"gene{i:0>60}" for i in range(3000)) + ",class\n"
    data = read(header + ("a," * 3000 + "x\n" + "b," * 3000 + "y\n") * 2)
    assert len(header) > csv.field_size_limit() and data.X.shape == (4, 3000)
