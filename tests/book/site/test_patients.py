"""No record of Diabetes or Lymphography is in the site, nor inside its archives."""

import io
import re
from zipfile import ZipFile, is_zipfile

import pytest

import mincode

RUN = {"DI": 6, "LY": 18}  # So many values in a row cannot match by chance.


def records_of(name):
    rows = mincode.load_frame(name).iloc[:, : RUN[name]].astype(str)
    rows = rows[(rows != "0").sum(axis=1) > 3]  # Mostly zeros could be chance.
    return rows, {tuple(words(" ".join(row))) for row in rows.to_numpy()}


def words(text):
    """Numbers and words, whatever separates or pads them."""
    plain = re.sub(r"<[^<>]*>|\\n", " ", text)
    found = re.findall(r"\d+\.?\d*|[A-Za-z]+", plain)
    return [float(word) if word[0].isdigit() else word for word in found]


def patients_in(text, records):
    found, count = words(text), 0
    for length in {len(record) for record in records}:
        runs = zip(*(found[i:] for i in range(length)), strict=False)
        count += len(records.intersection(runs))
    return count


def unpacked(name, data):
    """A file, or if it is a zip then all that is in it, however deep."""
    if not is_zipfile(io.BytesIO(data)):
        yield name, data
        return
    with ZipFile(io.BytesIO(data)) as archive:
        for inner in archive.namelist():
            yield from unpacked(f"{name}/{inner}", archive.read(inner))


@pytest.fixture(scope="module")
def files(site):
    every = [f for f in site.rglob("*") if f.is_file()]
    named = [(f.relative_to(site).as_posix(), f.read_bytes()) for f in every]
    return dict(pair for name, data in named for pair in unpacked(name, data))


def test_there_is_no_such_file_and_no_archive_that_we_cannot_open(files):
    assert any(name.endswith(".zip/mincode-notebooks/README.txt") for name in files)
    forbidden = r"(diabetes|lymphography)\.csv|\.(tar|t?gz|bz2|xz|7z|pkl|pickle)$"
    assert [name for name in files if re.search(forbidden, name)] == []


@pytest.mark.slow
@pytest.mark.xdist_group("patients")
@pytest.mark.parametrize("name", RUN)
def test_no_file_holds_a_record(files, name):
    rows, records = records_of(name)
    planted = patients_in(rows.head(3).to_html() + rows.tail(2).to_csv(), records)
    assert planted == 5
    texts = {n: data for n, data in files.items() if not n.startswith("_static")}
    found = [n for n, t in texts.items() if patients_in(t.decode("latin-1"), records)]
    assert found == []
