"""From a file to its text."""

import codecs
import gzip
import io
import re
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import IO, Any

import charset_normalizer

from mincode._validate import within_limit
from mincode.dataset.cells import folded

Source = str | PathLike[str] | IO[Any] | io.BufferedIOBase

MAX_BYTES = 500_000_000
# In order of preference where the detector cannot tell them apart.
_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 949, 950)]
_PAGES += ["gb18030"]
# What other kinds of file begin with, and the call that reads each.
_OTHER_KINDS = {
    rb"PK\x03\x04|\xd0\xcf\x11\xe0|BZh\d1AY|\xfd7zXZ": "a workbook or an archive: "
    "save it as CSV, or unpack it",
    rb"(?i)(\xef\xbb\xbf)?(\s|%[^\n]*\n)*@relation\s": "an ARFF file: "
    "use from_frame(pd.DataFrame(scipy.io.arff.loadarff(path)[0]))",
}


def read_text(file: Source, encoding: str | None, target: str) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    if isinstance(file, str | PathLike):
        with Path(file).expanduser().open("rb") as stream:
            return read_text(stream, encoding, target)
    if not hasattr(file, "read"):
        raise TypeError("expected a path or an open file; for a frame, use from_frame")
    raw = file.read(MAX_BYTES + 1)
    within_limit("bytes read from the file", len(raw), MAX_BYTES, "Take a sample.")
    if isinstance(raw, str):
        raw, encoding = raw.encode(), "utf-8"
    if raw.startswith(b"\x1f\x8b"):
        return read_text(gzip.open(io.BytesIO(raw)), encoding, target)
    for start, kind in _OTHER_KINDS.items():
        if re.match(start, raw):
            raise ValueError(f"this is {kind}")
    marked = encoding or _wide_encoding(raw)
    try:
        return raw.decode(marked or "utf-8").strip("\ufeff\x1a\x00"), []
    except UnicodeDecodeError as error:
        if marked or _mostly_utf8(raw):
            line = error.object.count(b"\n", 0, error.start) + 1
            raise ValueError(
                f"line {line} is not valid {error.encoding}: mend it, or pass encoding="
            ) from None
    page = _guess_code_page(raw, target)
    note = f"Not UTF-8, so read as {page}; pass encoding= if labels look wrong."
    return raw.decode(page), [note]


def _wide_encoding(raw: bytes) -> str | None:
    """UTF-32 or UTF-16, by the byte-order mark or else by the many zero bytes."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    opening = raw[:200]
    if opening.count(0) <= len(opening) // 8:
        return None
    zeros_come_second = opening[1::2].count(0) > opening[::2].count(0)
    return "utf-16-le" if zeros_come_second else "utf-16-be"


def _mostly_utf8(raw: bytes) -> bool:
    """Whether valid non-ASCII characters outnumber the invalid bytes."""
    text = raw.decode("utf-8", errors="replace")
    non_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    return non_ascii > 2 * text.count("\ufffd")


def _guess_code_page(raw: bytes, target: str) -> str:
    """The likeliest Windows code page, preferring one in which `target` occurs."""
    # Only the words with accents tell code pages apart; digits would drown them.
    words = b" ".join(dict.fromkeys(re.findall(rb"[A-~]*[\x80-\xff][A-\xff]*", raw)))
    matches = charset_normalizer.from_bytes(words, cp_isolation=_PAGES, threshold=1.0)
    calmest = min((match.chaos for match in matches), default=0)
    best = [p for m in matches if m.chaos <= calmest for p in m.could_be_from_charset]
    possible = []
    for page in sorted(_PAGES, key=lambda page: page not in best):
        with suppress(UnicodeDecodeError):
            if folded(target) in folded(raw.decode(page)[:100_000]):
                return page
            possible.append(page)
    if not possible:
        raise ValueError("the file's encoding is not recognised: pass encoding=")
    return possible[0]
