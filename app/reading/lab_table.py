"""A laboratory's table as it comes: its units, its decimal mark, and which of its rows are specimens."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs.schema import suggestion
from jointlab.reading import text, units
from jointlab.reading.lab_header import Column, columns_of, find_header, fold, split_header
from jointlab.reading.sheets import Percentage, Sheet, Uncalculated
from jointlab.reading.uncertainties import spread

_NOTHING = re.compile(r"[-–—?]*|#?n[./ ]*[ad]\.?|nan|null|none|k\. ?a\.|н[./ ]*д\.?|нет|немає", re.IGNORECASE)
_STATISTIC = (
    r"(?:\w+\.? )?(?:mean|average|avg|median|r?s\.?d|st(?:andard|d)?[ ._]*(?:dev\w*|err\w*)|std|sem|c\.?o?\.?v|variance"
    r"|coeff\w*\.? of var\w*|sum|total|min(?:imum)?|max(?:imum)?|range|count|mittel(?:wert)?|mw|durchschnitt"
    r"|standardabw\w*|stabw|summe|moyenne|media|promedio|[ée]cart[ -]type|сред\w*|серед\w*|ср|ско|скв|итого|всего"
    r"|разом|сумм?а|мин|мін|макс|平均值?|x̄|σ|[ø⌀∅σ∑])(?:[ .]+(?:value|of .*|знач\w*|арифм\w*|[sp]))?"
)
_SUMMARY = re.compile(
    rf"{_STATISTIC}(?:\s*(?:±|\+/?-|[/,&])\s*(?:{_STATISTIC}|s|se))?[ .:=,%]*(?:[(\[].*)?", re.IGNORECASE
)
_UNIT_HEADERS = re.compile(
    r"(?:(.*)_)?(?:units?|uom|einheit|unité|ед\.?(?:_?изм\.?)?|единиц[аы].*|од\.?(?:_?вим.*)?|одиниц.*)"
)
_PLUS_MINUS = re.compile(r"\s*(?:±|\+/?-)\s*")


class LabTable:
    """The specimens under the header that names the most `known` columns. A row is its number and its cells."""

    def __init__(
        self, sheets: list[Sheet], known: Mapping[str, str], renamed: Mapping[str, str], decimal: text.Decimal | None
    ) -> None:
        self.sheet, start = find_header(sheets, known, renamed)
        header = self.sheet.rows[start][1]
        self.columns, self.decimal = columns_of(header, known, renamed), decimal
        self.rows = {number: cells for number, cells in self.sheet.rows[start + 1 :] if cells != header}
        self.warnings: list[str] = []
        self.unit_columns: dict[int, Column] = {}  # by the index of the column that each serves
        self._known = [column for column in self.columns if column.name in known]
        self._take_row_of_units()
        self._leave_out_comments_and_summaries()
        self._refuse_repeats()
        self._refuse_hidden()
        if self.sheet.separator == ",":
            self._refuse_stray_commas()

    def _take_row_of_units(self) -> None:
        first = min(self.rows, default=0)
        words = [str(cell).strip("[]() ").removeprefix("in ") for cell in self.rows.get(first, [])]
        if any(re.match(r"[+-]?[.,]?\d(?!/\D)", word) for word in words) or not any(map(units.is_unit, words)):
            return
        for column, word in zip(self.columns, words, strict=False):
            if not column.unit and not _NOTHING.fullmatch(word):
                self.columns[column.index] = replace(column, unit=word)
        del self.rows[first]

    def _leave_out_comments_and_summaries(self) -> None:
        starts = {row: str(cells[0]) for row, cells in self.rows.items()}
        # #1, #2 and so on are labels, unless the other rows do without the sign.
        numbered = not any(start and start[0] != "#" and not _SUMMARY.fullmatch(start) for start in starts.values())
        for row, start in starts.items():
            is_label = (numbered and re.match(r"#\s*\d+\w*$", start)) or _NOTHING.fullmatch(start)
            if start.startswith(("#", "//")) and not is_label:
                self._leave_out(row, f"{start[:40]!r} marks a comment")
            elif word := self._summary_word(row):
                self._leave_out(row, f"{word!r} marks a summary, and not a specimen")

    def _summary_word(self, row: int) -> str:
        """One that stands before the row's first number, or that is all of a cell after its last."""
        cells = self.rows[row]
        numbers = [i for i, cell in enumerate(cells) if not isinstance(cell, str) or re.match(r"[+-]?\d", cell)]
        is_labelled = bool(numbers) and any(cells[: numbers[0]])  # then a later word is a remark on that specimen
        words = cells[: min(numbers, default=len(cells))] + (
            [] if is_labelled else cells[max(numbers, default=0) + 1 :]
        )
        return next((word for word in words if len(word) < 60 and _SUMMARY.fullmatch(word)), "")

    def _leave_out(self, row: int, reason: str) -> None:
        del self.rows[row]
        self.warnings.append(f"Row {row} is left out: {reason}.")

    def _refuse_repeats(self) -> None:
        seen: dict[str, Column] = {}
        for column in self._known:
            if seen.setdefault(column.name, column) is not column:
                both = f"columns {seen[column.name].index + 1} and {column.index + 1}"
                raise InputError(f"{self.sheet.name}: {both} both give {column.name}; remove one")

    def _refuse_hidden(self) -> None:
        hidden = [f"row {row}" for row in self.rows if row in self.sheet.hidden_rows]
        hidden += [f"column {column.header!r}" for column in self._known if column.index in self.sheet.hidden_columns]
        if hidden:
            raise InputError(
                f"{self.sheet.name}: {hidden[0]} is hidden or filtered out, so it may or may not be meant to count; "
                "show it, or delete it"
            )

    def _refuse_stray_commas(self) -> None:
        """A decimal comma, or the one in "interference, um", would shift the cells after it."""
        mend = "quote the cells that contain a comma, or save with semicolons"
        for row, cells in self.rows.items():
            if len(cells) > len(self.columns):
                raise InputError(f"{self.sheet.name}: row {row} has more cells than the header; {mend}")
        for known in self._known:
            if any(units.is_usual(column.header) for column in self.columns[known.index + 1 : known.index + 2]):
                raise InputError(f"{self.sheet.name}: column {known.index + 2} is headed by a unit alone; {mend}")

    def take_columns_of_units(self, numeric: Mapping[Column, str]) -> None:
        """A column such as "unit" serves the one that it names, or else the one column whose kind it fits."""
        for column in self.columns:
            if not (match := _UNIT_HEADERS.fullmatch(re.sub(r"[._]?\d+$", "", fold(column.header)))):
                continue
            word = next((str(cell) for row in self.rows if (cell := self.cell(row, column)) is not None), "")
            if not units.is_unit(word):
                continue  # a unit may also be a machine
            served = [c for c in numeric if match[1] in (c.name, fold(split_header(c.header)[0]))]
            served = served or [c for c, wanted in numeric.items() if units.fits(word, wanted)]
            served = [c for c in served if c.index == column.index - 1] or served
            if len(served) > 1:
                mend = f'head it as "{served[0].name} unit", or put each unit in its column\'s header'
                raise InputError(f"{self.sheet.name}: {column.header!r} could serve several columns; {mend}")
            self.unit_columns |= {target.index: column for target in served}

    def column(self, name: str, option: str) -> Column:
        """The column that a command-line option names."""
        for column in sorted(
            self.columns, key=lambda column: name not in (column.header, split_header(column.header)[0])
        ):
            if fold(name) in (fold(column.name), fold(column.header), fold(split_header(column.header)[0])):
                return column
        raise InputError(f"{option} {name}: no such column; {suggestion(name, [c.header for c in self.columns])}")

    def fault(self, row: int, column: Column, problem: object) -> InputError:
        return InputError(f"{self.sheet.name}: row {row}, column {column.index + 1} ({column.header!r}): {problem}")

    def origin(self, row: int, column: Column) -> int:
        """The row that holds this cell's value, which for merged cells is the first of them."""
        spans = (rows[0] for index, rows in self.sheet.merged if index == column.index and row in rows)
        return next((first for first in spans if first in self.rows), row)

    def cell(self, row: int, column: Column) -> Any:
        """None where it is empty."""
        cells = self.rows[self.origin(row, column)]
        value = cells[column.index] if column.index < len(cells) else ""
        return None if isinstance(value, str) and _NOTHING.fullmatch(value) else value

    def filled_cell(self, row: int, column: Column) -> Any:
        if (cell := self.cell(row, column)) is None:
            raise self.fault(row, column, "empty; fill it in, or delete the row")
        if isinstance(cell, Uncalculated):
            raise self.fault(row, column, "a formula that was never calculated; open it in a spreadsheet and save it")
        return cell

    def settle_decimal(self, numeric: Iterable[Column]) -> None:
        """Take the decimal mark from the numbers that leave no doubt, or else from the separator."""
        cells = (self.cell(row, column) for column in numeric for row in self.rows)
        marks = {text.decimal_mark(cell) for cell in cells if isinstance(cell, str)} - {None}
        if self.decimal is None and len(marks) <= 1:
            self.decimal = marks.pop() if marks else "," if self.sheet.separator == ";" else "."

    def number(self, row: int, column: Column, wanted: str) -> tuple[float, bool]:
        """The cell in the wanted unit, and whether a unit was stated."""
        cell = self.filled_cell(row, column)
        try:
            value, unit = self._split(cell)
            beside = self.unit_columns.get(column.index)
            unit = unit or str((beside and self.cell(row, beside)) or column.unit)
            if beside and not unit:
                raise InputError(f"its unit in {beside.header!r} is empty; fill it in")
            if abs(value) > 1e30:
                raise InputError("too large; check the exponent")
            return units.convert(value, unit, wanted) if unit else value, bool(unit)
        except InputError as error:
            option = ", or say which with --decimal" if "ambiguous" in str(error) else ""
            raise self.fault(row, column, f"{str(cell)[:40]!r}: {error}{option}") from None

    def deviation(self, row: int, column: Column, wanted: str) -> float | None:
        """What follows ± in a cell, in the wanted unit."""
        cell = self.cell(row, column)
        if not isinstance(cell, str) or len(parts := _parts(cell)) < 2:
            return None
        return self.spread_of(row, column, wanted, *text.split_number(parts[1], self.decimal))

    def spread_of(self, row: int, column: Column, wanted: str, size: float, unit: str) -> float:
        """An uncertainty of a cell's value. Without a unit it has the value's, and a per cent is of that value."""
        beside = self.unit_columns.get(column.index)
        own = self._split(self.filled_cell(row, column))[1] or str((beside and self.cell(row, beside)) or column.unit)
        try:
            return spread(size, unit or own, self.number(row, column, wanted)[0], wanted, is_share=unit == "%" != own)
        except InputError as error:
            raise self.fault(row, column, f"its uncertainty: {error}") from None

    def uncertainty_in(self, row: int, column: Column, served: Column, wanted: str) -> float | None:
        """From a column that holds the uncertainties of another."""
        if (cell := self.cell(row, column)) is None:
            return None
        try:
            size, unit = self._split(cell.lstrip("±+/- ") if isinstance(cell, str) else self.filled_cell(row, column))
        except InputError as error:
            raise self.fault(row, column, error) from None
        return self.spread_of(row, served, wanted, size, unit or column.unit)

    def _split(self, cell: Any) -> tuple[float, str]:
        """A cell's number and its own unit, which may stand after an uncertainty."""
        if isinstance(cell, Percentage):
            return 100 * cell, "%"
        if isinstance(cell, bool) or not isinstance(cell, str | int | float):
            raise InputError("not a number; format the cell as one")
        if not isinstance(cell, str):
            return float(cell), ""
        first, *rest = _parts(cell)
        value, unit = text.split_number(first, self.decimal)
        last_unit = text.split_number(rest[0], self.decimal)[1] if rest else ""
        return value, unit or last_unit.removesuffix("%")


def _parts(cell: str) -> list[str]:
    return _PLUS_MINUS.split(re.sub(r"^\((.*)\)", r"\1", cell) if "±" in cell else cell, maxsplit=1)
