"""Text as people save and type it: encodings, line ends and the many ways to write a number."""

import codecs
import re
from pathlib import Path
from typing import Literal

from jointlab.analytic.errors import InputError

Decimal = Literal[".", ","]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\ufeff": None, "\u200b": None, "\x1a": None}
)
_NUMBER = re.compile(
    r"([+-]?)((?:\d{1,3}(?:[ '’]\d{3})+(?!\d)[\d.,]*|[.,]?\d[\d.,]*))([eEеЕ][+-]?\d+)?\s*(.*)", re.DOTALL
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit // 2**20} MB; is it the right file?")
    return data


def decode(data: bytes, name: str) -> str:
    """By its byte-order mark; else as UTF-16 if it has NULs, as UTF-8, and last as Windows-1251."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) / 8:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1251"]:
        try:
            text = plain(data.decode(encoding))
        except UnicodeError:
            continue
        if "\0" not in text.rstrip("\0"):
            return re.sub(r"\r+\n|\r", "\n", text.rstrip("\0"))
    raise InputError(f"{name}: not a text file; save it as UTF-8")


def plain(text: str) -> str:
    """Without the typographic spaces and signs that word processors put in."""
    return text.translate(_PLAIN)


def decimal_mark(text: str) -> Decimal | None:
    """The decimal mark of a number, if the number itself leaves no doubt."""
    match = _NUMBER.fullmatch(text.strip())
    digits = match[2] if match else ""
    marks = re.findall("[.,]", digits)
    if not marks or marks.count(marks[-1]) > 1 or (_could_be_thousands(digits) and not (match and match[3])):
        return None
    return marks[-1]


def _could_be_thousands(digits: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", digits))


def split_number(text: str, decimal: Decimal | None = ".") -> tuple[float, str]:
    """A number and whatever follows it. `decimal` settles 1.234 and 1,234; None leaves both in doubt.

    >>> split_number("0,04 мм"), split_number("1 234,5"), split_number("2.1e5MPa")
    ((0.04, 'мм'), (1234.5, ''), (210000.0, 'MPa'))
    """
    match = _NUMBER.fullmatch(plain(text).strip())
    if not match or len(text) > 100:
        raise InputError('not a number; write one such as 0.04 or "40 um"')
    sign, digits, exponent, rest = match.groups()
    if _could_be_thousands(digits) and not exponent and digits[-4] != decimal:
        whole, part = digits[:-4], digits[-3:]
        raise InputError(
            f"ambiguous, as {digits[-4]!r} may mark decimals or thousands; write {whole}{digits[-4]}{part}0 or "
            f"{whole}{part}"
        )
    marks = re.findall("[.,]", digits)
    point = marks[-1] if marks and marks.count(marks[-1]) == 1 else None
    whole, _, part = digits.rpartition(point) if point else (digits, "", "")
    if not re.fullmatch(r"\d*|\d{1,3}([ '’.,])\d{3}(\1\d{3})*", whole):
        raise InputError("not a number; use one decimal mark")
    value = float(f"{sign}0{re.sub('[^0-9]', '', whole)}.{part}0e{(exponent or 'e0')[1:]}")
    if abs(value) == float("inf"):
        raise InputError("too large; check the exponent")
    return value, rest
