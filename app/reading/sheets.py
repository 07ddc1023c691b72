"""Tables on disk: CSV and xlsx in, CSV out."""

import csv
import io
import zipfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.reading import text

MAX_DATA_BYTES = 5 * 2**20
MAX_ROWS = 10_000
MAX_COLUMNS = 200


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, each with its number as an editor shows it."""

    name: str
    rows: list[tuple[int, list[Any]]]
    separator: str | None = None


def read_sheets(path: Path, sheet: str | None = None) -> list[Sheet]:
    """Every sheet of a workbook, or a text file as read with each possible separator."""
    data = text.read_bytes(path, MAX_DATA_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path.name}: an old or encrypted Excel file; save it as .xlsx or .csv")
    if data.startswith(b"PK"):
        return _workbook(data, path.name, sheet)
    content = text.decode(data, path.name)
    sheets = []
    for separator in ";\t,|":
        reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
        try:
            sheets.append(_sheet(path.name, enumerate(reader, start=1), separator))
        except csv.Error as error:
            raise InputError(f"{path.name}: line {reader.line_num}: {error}; check its quotes") from None
    return sheets


def _sheet(name: str, rows: Iterable[tuple[int, Iterable[Any]]], separator: str | None = None) -> Sheet:
    kept = []
    for number, row in rows:
        cells = [text.plain(cell).strip() if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append((number, cells))
        if len(kept) > MAX_ROWS or len(cells) > MAX_COLUMNS:
            raise InputError(f"{name}: over the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS} columns; split it")
    return Sheet(name, kept, separator)


def _workbook(data: bytes, name: str, wanted: str | None) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > 10 * MAX_DATA_BYTES:
                raise InputError(f"{name}: unpacks to over {10 * MAX_DATA_BYTES // 2**20} MB; save the data alone")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        if wanted is not None and wanted not in book.sheetnames:
            raise InputError(f"--sheet {wanted}: no such sheet; choose from {', '.join(book.sheetnames)}")
        sheets = []
        for page in (page for page in book.worksheets if wanted in (None, page.title)):
            page.reset_dimensions()  # some programs state them wrongly
            rows = (["" if cell is None else cell for cell in row] for row in page.iter_rows(values_only=True))
            sheets.append(_sheet(f"{name}, sheet {page.title}", enumerate(rows, start=1)))
    except InputError:
        raise
    except Exception:  # openpyxl fails in many ways
        raise InputError(f"{name}: not a readable workbook; save it again as .xlsx or .csv") from None
    return sheets


def _cell(value: Any, digits: int) -> Any:
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    # A spreadsheet would run text that starts like a formula.
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value


def csv_bytes(rows: Iterable[Mapping[str, Any]], digits: int = 12) -> bytes:
    rows = list(rows)
    heads = list(dict.fromkeys(head for row in rows for head in row))
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(_cell(head, digits) for head in heads)
    writer.writerows([_cell(row.get(head), digits) for head in heads] for row in rows)
    return buffer.getvalue().encode()
