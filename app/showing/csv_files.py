"""Tables as CSV files that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any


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
    content = buffer.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")  # Excel needs the mark to read N·m
