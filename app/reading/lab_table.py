"""A laboratory's table as it comes: finding its header, its units and its decimal mark."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs.schema import suggestion
from jointlab.reading import text, units
from jointlab.reading.sheets import Sheet

_NOTHING = {"", "-", "–", "—", "n/a", "na", "#n/a", "nan", "null", "none"}


def fold(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip()).casefold()


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit.

    >>> [split_header(h) for h in ("d [um]", "d (µm)", "d, мкм", "d")]
    [('d', 'um'), ('d', 'µm'), ('d', 'мкм'), ('d', '')]
    """
    match = re.fullmatch(r"(.*?)[\s,]*(?:\[(.*)\]|\((.*)\)|,\s*([^,]*))", header[:200].strip(), re.DOTALL)
    return (match[1], (match[2] or match[3] or match[4] or "").strip()) if match else (header.strip(), "")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    name: str  # folded, and mapped if the user asked
    unit: str


def _columns(cells: list[Any], renamed: Mapping[str, str]) -> list[Column]:
    targets, columns = {fold(header): target for header, target in renamed.items()}, []
    for index, cell in enumerate(cells):
        header = str(cell).strip()
        name, unit = split_header(header)
        if target := targets.get(fold(header)) or targets.get(fold(name)):
            name, new_unit = split_header(target)
            unit = new_unit or unit
        columns.append(Column(index, header, fold(name), unit))
    return columns


def _find_header(sheets: list[Sheet], known: Collection[str], renamed: Mapping[str, str]) -> tuple[Sheet, int]:
    """The reading of the file, and the row in it, that name the most keys and quantities."""
    scored = [
        (sum(column.name in known for column in _columns(cells, renamed)), sheet, start)
        for sheet in sheets
        for start, (_, cells) in enumerate(sheet.rows[:50])
    ]
    best = max((score for score, _, _ in scored), default=0)
    if not best:
        raise InputError(
            f"{sheets[0].name}: no header names a key or a quantity of this model. "
            'Rename the columns, or map them with --column "HEADER=NAME"'
        )
    found = [(sheet, start) for score, sheet, start in scored if score == best]
    if len(rivals := {sheet.name for sheet, _ in found}) > 1:
        raise InputError(f"{' and '.join(sorted(rivals))} each hold data; choose one with --sheet")
    return found[0]


class LabTable:
    """The rows under the header that names the most `known` columns. A row is its number and its cells."""

    def __init__(
        self, sheets: list[Sheet], known: Collection[str], renamed: Mapping[str, str], decimal: text.Decimal | None
    ) -> None:
        self.sheet, start = _find_header(sheets, known, renamed)
        header = self.sheet.rows[start][1]
        self.columns, self.decimal = _columns(header, renamed), decimal
        self.rows = {number: cells for number, cells in self.sheet.rows[start + 1 :] if cells != header}
        self._take_row_of_units()
        self._refuse_repeats(known)
        if self.sheet.separator == ",":
            self._refuse_stray_commas(known)

    def _take_row_of_units(self) -> None:
        first = min(self.rows, default=0)
        words = [str(cell).strip("[]() ") for cell in self.rows.get(first, [])] + [""] * len(self.columns)
        if any(map(units.is_usual, words)) and not any(re.match(r"[+-]?[.,]?\d", word) for word in words):
            self.columns = [replace(column, unit=column.unit or words[column.index]) for column in self.columns]
            del self.rows[first]

    def _refuse_repeats(self, known: Collection[str]) -> None:
        seen: dict[str, Column] = {}
        for column in self.columns:
            if column.name in known and seen.setdefault(column.name, column) is not column:
                both = f"columns {seen[column.name].index + 1} and {column.index + 1}"
                raise InputError(f"{self.sheet.name}: {both} both give {column.name}; remove one")

    def _refuse_stray_commas(self, known: Collection[str]) -> None:
        """A decimal comma, or the one in "interference, um", would shift the cells after it."""
        mend = "quote the cells that contain a comma, or save with semicolons"
        for row, cells in self.rows.items():
            if len(cells) > len(self.columns):
                raise InputError(f"{self.sheet.name}: row {row} has more cells than the header; {mend}")
        for column in self.columns[1:]:
            if units.is_usual(column.header) and self.columns[column.index - 1].name in known:
                raise InputError(f"{self.sheet.name}: column {column.index + 1} is headed by a unit alone; {mend}")

    def column(self, name: str, option: str) -> Column:
        """The column that a command-line option names."""
        for column in self.columns:
            if fold(name) in (column.name, fold(column.header), fold(split_header(column.header)[0])):
                return column
        raise InputError(f"{option} {name}: no such column; {suggestion(name, [c.header for c in self.columns])}")

    def fault(self, row: int, column: Column, problem: object) -> InputError:
        return InputError(f"{self.sheet.name}: row {row}, column {column.index + 1} ({column.header!r}): {problem}")

    def cell(self, row: int, column: Column) -> Any:
        """None where it is empty."""
        value = self.rows[row][column.index] if column.index < len(self.rows[row]) else ""
        return None if str(value).strip().lower() in _NOTHING else value

    def filled_cell(self, row: int, column: Column) -> Any:
        if (cell := self.cell(row, column)) is None:
            raise self.fault(row, column, "empty; fill it in, or delete the row")
        return cell

    def settle_decimal(self, numeric: Iterable[Column]) -> None:
        """Take the decimal mark from the numbers that leave no doubt, or else from the separator."""
        cells = (self.cell(row, column) for column in numeric for row in self.rows)
        marks = {text.decimal_mark(cell) for cell in cells if isinstance(cell, str)} - {None}
        if self.decimal is None and len(marks) == 1:
            self.decimal = marks.pop()
        elif self.decimal is None and not marks and self.sheet.separator != ";":
            self.decimal = "."

    def number(self, row: int, column: Column, wanted: str) -> tuple[float, bool]:
        """The cell in the wanted unit, and whether a unit was stated."""
        cell = self.filled_cell(row, column)
        try:
            if isinstance(cell, bool) or not isinstance(cell, str | int | float):
                raise InputError("not a number; format the cell as one")
            value, unit = text.split_number(cell, self.decimal) if isinstance(cell, str) else (float(cell), "")
            unit = unit or column.unit
            if abs(value) > 1e30:
                raise InputError("too large; check the exponent")
            return units.convert(value, unit, wanted) if unit else value, bool(unit)
        except InputError as error:
            option = ", or say which with --decimal" if "ambiguous" in str(error) else ""
            raise self.fault(row, column, f"{str(cell)[:40]!r}: {error}{option}") from None
