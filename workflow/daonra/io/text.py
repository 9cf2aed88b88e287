"""Decode a text file however an editor or a spreadsheet saved it."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from daonra.core.errors import DaonraError

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Excel's "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)". A file does not say which, so the text must.
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_EXPECTED = re.compile(
    r"[áéíóú](?![A-Z])|(?<![a-z])[ÁÉÍÓÚ]"  # a fada in the case of its word
    r"|[–—]|(?<![^\W\d])[‘“£€\xa0]|[’”\xa0](?![^\W\d])|’(?=[A-Zs])"  # punctuation that is not inside a word
)
# What another alphabet's code page looks like in one of those three. Punctuation counts as ASCII.
_BEYOND = r"[^\0-\x7f\xa0‘’“”–—…]"
_SIGN = rf"(?![À-ÖØ-öø-ÿŒœŠšŽž]){_BEYOND}"
_FOREIGN = re.compile(
    r"(?=[^\0-\x7f])(?:"  # so that ASCII is passed over quickly
    rf"{_BEYOND}{{3,}}|{_SIGN}{_BEYOND}|{_BEYOND}{_SIGN}|[^\0-\x7f\xa0]{{3}}{_BEYOND}"
    rf"|(?<=[A-Za-z]){_SIGN}(?=[a-z])|(?<![A-Za-z]){_BEYOND}{{2}}(?![A-Za-z])|({_BEYOND})(?:[@-~]\1){{2,}})"
)


def read_text(path: Path, *, has_names: bool = False) -> str:
    """The file's text, with no byte-order mark and with lines that end in a line feed.

    With `has_names`, a file is refused if its letters could only be guessed.
    """
    try:
        text = decode(data := path.read_bytes())
    except OSError as error:
        raise DaonraError(f"{path}: cannot be read: {error.strerror}") from error
    except UnicodeDecodeError as error:
        raise DaonraError(f"{path}: byte {error.start} is not {error.encoding}; is it cut off?") from error
    if "\0" in text:
        raise DaonraError(f"{path}: is not a text file")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if has_names and not text.isascii() and not _is_unicode(data):
        _refuse_other_alphabets(path, text)
    return text


def _is_unicode(data: bytes) -> bool:
    return b"\0" in data or data.decode(errors="ignore").encode() == data


def _refuse_other_alphabets(path: Path, text: str) -> None:
    """One odd name among many with fadas is a slip in the file, and no sign of another code page."""
    odd = list(_FOREIGN.finditer(text))
    if odd and 4 * sum(len(found[0]) for found in odd) >= len(re.findall(_BEYOND, text)):
        line = text.count("\n", 0, odd[0].start()) + 1
        raise DaonraError(
            f"{path}, line {line}: {odd[0][0][:20]!r} seems to be in a code page that is not Western European; "
            "save the file as CSV UTF-8 or .xlsx"
        )


def decode(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    for start, encoding in enumerate(("utf-16-be", "utf-16-le")):
        high_bytes = data[start:400:2]
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return data.decode(encoding)
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        if re.search(rb"\xc3[\x80-\xbf]", data):  # UTF-8 with something pasted in from Windows
            text = data.decode("utf-8-sig", errors="surrogateescape")
            return re.sub("[\udc80-\udcff]", lambda stray: _as_cp1252(stray[0]), text)
        return data.removeprefix(codecs.BOM_UTF8).decode(_code_page(data), errors="replace")
    if "Ã" in text or text.startswith("ï»¿"):  # UTF-8 that Excel opened as cp1252 and saved again
        with suppress(UnicodeError):
            undefined = "\x81\x8d\x8f\x90\x9d"  # Windows passes these five through
            pieces = re.split(f"([{undefined}])", text)
            return b"".join(p.encode("latin-1" if p in undefined else "cp1252") for p in pieces).decode()
    return text


def _as_cp1252(stray: str) -> str:
    return stray.encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _code_page(data: bytes) -> str:
    """The code page in which the bytes beyond ASCII look most like Irish names and punctuation."""
    spans = [found.span() for found in re.finditer(rb"[\x80-\xff]+", data)]
    sample = b" ".join(data[max(start - 1, 0) : end + 1] for start, end in spans[:2000])
    return max(_CODE_PAGES, key=lambda page: len(_EXPECTED.findall(sample.decode(page, errors="replace"))))
