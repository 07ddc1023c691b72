"""Finding a laboratory table's header, and the name and the unit of each of its columns."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.reading import units
from jointlab.reading.sheets import Sheet


def fold(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip()).casefold()


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit.

    >>> [split_header(h) for h in ("d [um]", "d (µm)", "d, мкм", "F / kN", "F in kN", "d")]
    [('d', 'um'), ('d', 'µm'), ('d', 'мкм'), ('F', 'kN'), ('F', 'kN'), ('d', '')]
    """
    header = header[:200].strip()
    if match := re.fullmatch(r"(.*?)[\s,/]*(?:\[(.*)\]|\((.*)\)|,\s*([^,]*))", header, re.DOTALL):
        return match[1], (match[2] or match[3] or match[4] or "").strip()
    for gap in re.finditer(r"\s*/\s*|\s+in\s+|[\s_]+", header):
        name, rest = header[: gap.start()], header[gap.end() :]
        # A lone letter after a space is as likely part of the name.
        if name and (len(rest) > 1 or gap[0].strip(" _") or rest == "N") and units.is_unit(rest):
            return name, rest
    return header, ""


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    name: str  # the key or quantity that it gives, or else the folded header
    unit: str


def aliases(names: list[str]) -> dict[str, str]:
    """What a header may call each key or quantity: letter case is free, unless it tells two of them apart."""
    exact = {name.removeprefix("parameters."): name for name in reversed(names)} | {name: name for name in names}
    meanings: dict[str, set[str]] = {}
    for alias, name in exact.items():
        meanings.setdefault(fold(alias), set()).add(name)
    return {alias: found.pop() for alias, found in meanings.items() if len(found) == 1} | exact


def columns_of(cells: list[Any], known: Mapping[str, str], renamed: Mapping[str, str]) -> list[Column]:
    def read(header: str) -> tuple[str, str]:
        return (header, "") if header in known or fold(header) in known else split_header(header)

    targets, columns = {fold(header): target for header, target in renamed.items()} | dict(renamed), []
    for index, cell in enumerate(cells):
        header = str(cell).strip()
        name, unit = read(header if index else header.lstrip("# ") or header)  # numpy saves a header as a comment
        if target := next(
            (targets[word] for word in (header, name, fold(header), fold(name)) if word in targets), None
        ):
            name, new_unit = read(target)
            unit = new_unit or unit
        columns.append(Column(index, header, known.get(name) or known.get(fold(name), fold(name)), unit))
    return columns


def find_header(sheets: list[Sheet], known: Mapping[str, str], renamed: Mapping[str, str]) -> tuple[Sheet, int]:
    """The reading of the file, and the row in it, that name the most keys and quantities."""

    def names_in(cells: list[Any]) -> set[str]:
        return {column.name for column in columns_of(cells, known, renamed) if column.name in known}

    scored = [
        (len(names_in(cells)), sheet, start) for sheet in sheets for start, (_, cells) in enumerate(sheet.rows[:50])
    ]
    best = max((score for score, *_ in scored), default=0)
    if not best:
        raise InputError(
            f"{sheets[0].name}: no header names a setting or a quantity of this model. "
            'Rename the columns, or map them with --column "HEADER=NAME"'
        )
    found = [(sheet, start) for score, sheet, start in scored if score == best]
    if len(rivals := {sheet.name for sheet, _ in found}) > 1:
        raise InputError(f"{' and '.join(sorted(rivals))} each hold data; choose one with --sheet")
    sheet, start = found[0]
    if best == 1 and any(_is_transposed(s.rows[i][1], names_in) for s, i in found):
        raise InputError(
            f"{sheet.name}: the table is transposed, with its names down the first column; "
            "give each specimen a row, and each name a column"
        )
    return sheet, start


def _is_transposed(cells: list[Any], names_in: Callable[[list[Any]], set[str]]) -> bool:
    """Whether the row is a name and then numbers."""
    return len(cells) > 2 and bool(names_in(cells[:1])) and all(re.match(r"[+-]?\d", str(cell)) for cell in cells[2:])
