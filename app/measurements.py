"""From a laboratory's table to specimens: finding the header, the units and the numbers."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from jointlab import text, units
from jointlab.analytic import schema
from jointlab.analytic.errors import InputError
from jointlab.cases import Source
from jointlab.sheets import Sheet
from jointlab.studies.calibration import Specimen
from jointlab.studies.compare import formulas

DEFAULT_GROUPING = "assembly"
_NOTHING = {"", "-", "–", "—", "n/a", "na", "#n/a", "nan", "null", "none"}


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    name: str  # folded, and mapped if the user asked
    unit: str


@dataclass(frozen=True)
class Measurements:
    specimens: list[Specimen]
    keys: list[str]
    ignored: list[str]
    warnings: list[str]


def _fold(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip()).casefold()


def _split_header(header: str) -> tuple[str, str]:
    """
    >>> [_split_header(h) for h in ("d [um]", "d (µm)", "d, мкм", "d")]
    [('d', 'um'), ('d', 'µm'), ('d', 'мкм'), ('d', '')]
    """
    match = re.fullmatch(r"(.*?)[\s,]*(?:\[(.*)\]|\((.*)\)|,\s*([^,]*))", header[:200].strip(), re.DOTALL)
    return (match[1], (match[2] or match[3] or match[4] or "").strip()) if match else (header.strip(), "")


def _columns(cells: list[Any], renamed: Mapping[str, str]) -> list[Column]:
    columns = []
    for index, cell in enumerate(cells):
        header = str(cell).strip()
        name, unit = _split_header(header)
        if target := renamed.get(_fold(header)) or renamed.get(_fold(name)):
            name, new_unit = _split_header(target)
            unit = new_unit or unit
        columns.append(Column(index, header, _fold(name), unit))
    return columns


class _Table:
    """The rows under one header."""

    def __init__(self, sheet: Sheet, start: int, columns: list[Column], decimal: text.Decimal | None) -> None:
        self.sheet, self.columns = sheet, columns
        header = sheet.rows[start][1]
        self.rows = [(number, cells) for number, cells in sheet.rows[start + 1 :] if cells != header]
        self.decimal = decimal
        if self.rows and self._holds_units(self.rows[0][1]):
            stated = [str(cell).strip("[]() ") for cell in self.rows.pop(0)[1]] + [""] * len(columns)
            self.columns = [replace(column, unit=column.unit or stated[column.index]) for column in columns]

    @staticmethod
    def _holds_units(cells: list[Any]) -> bool:
        """Some tables give the units a row of their own under the header."""
        words = [str(cell).strip("[]() ") for cell in cells]
        return any(map(units.is_usual, words)) and not any(re.match(r"[+-]?[.,]?\d", word) for word in words)

    def fault(self, row: int, column: Column, problem: object) -> InputError:
        place = f"row {row}, column {column.index + 1} ({column.header!r})"
        return InputError(f"{self.sheet.name}: {place}: {problem}")

    def cell(self, cells: list[Any], column: Column) -> Any:
        """None where it is empty."""
        value = cells[column.index] if column.index < len(cells) else ""
        return None if str(value).strip().lower() in _NOTHING else value

    def settle_decimal(self, numeric: list[Column]) -> None:
        """Take the decimal mark from the numbers that leave no doubt, or else from the separator."""
        cells = (self.cell(cells, column) for _, cells in self.rows for column in numeric)
        marks = {text.decimal_mark(cell) for cell in cells if isinstance(cell, str)} - {None}
        if self.decimal is None and len(marks) == 1:
            self.decimal = marks.pop()
        elif self.decimal is None and not marks and self.sheet.separator != ";":
            self.decimal = "."

    def number(self, row: int, column: Column, cell: Any, wanted: str) -> tuple[float, bool]:
        """The cell in the wanted unit, and whether a unit was stated."""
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


def _find_header(sheets: list[Sheet], known: set[str], renamed: Mapping[str, str]) -> tuple[Sheet, int]:
    """The reading of the file, and the row in it, that name the most keys and quantities."""
    scores = [
        (sum(column.name in known for column in _columns(cells, renamed)), -start, -place)
        for place, sheet in enumerate(sheets)
        for start, (_, cells) in enumerate(sheet.rows[:50])
    ]
    best, start, place = max(scores, default=(0, 0, 0))
    if not best:
        raise InputError(
            f"{sheets[0].name}: no header names a key or a quantity of this model. "
            'Rename the columns, or map them with --column "HEADER=NAME"'
        )
    rivals = {sheets[-p].name for score, _, p in scores if score == best}
    if len(rivals) > 1:
        raise InputError(f"{' and '.join(sorted(rivals))} each hold data; choose one with --sheet")
    return sheets[-place], -start


def _check_shape(table: _Table, known: set[str]) -> None:
    seen: dict[str, Column] = {}
    for column in table.columns:
        if column.name in known and seen.setdefault(column.name, column) is not column:
            raise InputError(
                f"{table.sheet.name}: columns {seen[column.name].index + 1} and {column.index + 1} both give "
                f"{column.name}; remove one"
            )
    if table.sheet.separator is None:
        return
    width = max(column.index for column in table.columns if column.header) + 1
    mend = "quote the cells that contain the separator, or save with semicolons"
    for row, cells in table.rows:
        if any(cells[width:]) and table.sheet.separator == ",":
            raise InputError(f"{table.sheet.name}: row {row} has more cells than the header; {mend}")
    for column in table.columns[1:]:  # "interference, um" cut in two by a comma
        if (
            units.is_usual(column.header)
            and table.columns[column.index - 1].name in known
            and table.sheet.separator == ","
        ):
            raise InputError(f"{table.sheet.name}: column {column.index + 1} is headed by a unit alone; {mend}")


def read(
    source: Source,
    sheets: list[Sheet],
    renamed: Mapping[str, str],
    by: str | None = None,
    decimal: text.Decimal | None = None,
) -> Measurements:
    """Specimens from the best of the readings of a file. `renamed` maps headers to keys or quantities."""
    all_keys = {
        name: key for name, key in schema.dotted_keys(source.inputs).items() if not key.item and name != "model"
    }
    keys = {_fold(name): name for name, key in all_keys.items() if not key.is_table or name == "material"}
    folded = {_fold(header): target for header, target in renamed.items()}
    try:
        quantities = formulas(source.check()).units
    except InputError:  # the data may supply a key that the case leaves out
        quantities = {}
    sheet, start = _find_header(sheets, {*keys, *quantities}, folded)
    table = _Table(sheet, start, _columns(sheet.rows[start][1], folded), decimal)
    _check_shape(table, {*keys, *quantities})
    for header in renamed:
        if not any(_fold(header) in (_fold(c.header), _fold(_split_header(c.header)[0])) for c in table.columns):
            raise InputError(
                f"--column {header}: no such header; {schema.suggestion(header, [c.header for c in table.columns])}"
            )

    inputs = {keys[column.name]: column for column in table.columns if column.name in keys}
    numeric = [c for name, c in inputs.items() if all_keys[name].is_number]
    table.settle_decimal(numeric + [column for column in table.columns if column.name in quantities])
    grouping = _grouping(table, by, inputs.get(DEFAULT_GROUPING))
    warnings: list[str] = []

    def case_in(row: int, cells: list[Any]) -> Any:
        changes: dict[str, Any] = {}
        for name, column in inputs.items():
            if (cell := table.cell(cells, column)) is None:
                raise table.fault(row, column, "empty; fill it in, or delete the row")
            changes[name] = str(cell)
            if (key := all_keys[name]).is_number:
                value, has_unit = table.number(row, column, cell, key.unit)
                changes[name] = f"{value:.17e} {key.unit}" if has_unit else value
        try:
            return source.changed(changes).check()
        except InputError as error:
            name = re.split("[ :]", str(error))[0]
            if name in inputs:
                in_header = ". The unit may stand in the header" * ("bare number" in str(error) or "µm" in str(error))
                raise table.fault(row, inputs[name], f"{error}{in_header}") from None
            raise InputError(f"{sheet.name}: row {row}: {error}") from None

    others = [column for column in table.columns if column.name not in keys]
    cases = {}
    for row, cells in table.rows:
        candidates = [column for column in others if column.name in quantities] or others
        if all(table.cell(cells, column) is None for column in candidates) and candidates:
            warnings.append(f"Row {row} has no measurement and is skipped.")
        else:
            cases[row] = case_in(row, cells)
    for case in set(cases.values()):
        quantities |= formulas(case).units
    measured = [column for column in others if column.name in quantities]
    for target in (_split_header(target)[0] for target in renamed.values()):
        if _fold(target) not in {*keys, *quantities}:
            raise InputError(
                f"--column: {target} is no key or quantity; {schema.suggestion(target, [*all_keys, *quantities])}"
            )
    if not measured or not cases:
        lacks = "row holds a measurement" if measured or not cases else "column is named for a quantity"
        raise InputError(f'{sheet.name}: no {lacks}; use --column "HEADER=NAME" with one of {", ".join(quantities)}')

    specimens, labels = [], {"": "all"}
    for row, cells in (item for item in table.rows if item[0] in cases):
        values = {}
        for column in measured:
            if (cell := table.cell(cells, column)) is None:
                warnings.append(f"Row {row} has no {column.name} and is skipped for it.")
            else:
                values[column.name] = table.number(row, column, cell, quantities[column.name])[0]
        label = "" if grouping is None else _label(table, row, cells, grouping, keys)
        specimens.append(Specimen(row, labels.setdefault(label.casefold(), label), cases[row], values))
    ignored = [c.header for c in others if c.header and c not in measured and c is not grouping]
    for header in ignored:
        for near in difflib.get_close_matches(_fold(_split_header(header)[0]), [*keys, *quantities], 1, 0.8):
            warnings.append(f'The column {header!r} is ignored. If it is {near}, add --column "{header}={near}".')
    return Measurements(specimens, sorted(inputs), ignored, warnings)


def _grouping(table: _Table, by: str | None, default: Column | None) -> Column | None:
    if by is None:
        return default
    for column in table.columns:
        if _fold(by) in (column.name, _fold(column.header), _fold(_split_header(column.header)[0])):
            return column
    raise InputError(f"--by {by}: no such column; {schema.suggestion(by, [c.header for c in table.columns])}")


def _label(table: _Table, row: int, cells: list[Any], column: Column, keys: Mapping[str, str]) -> str:
    if (cell := table.cell(cells, column)) is None:
        raise table.fault(row, column, "empty, so the row has no group; fill it in")
    label = f"{cell:g}" if isinstance(cell, float) else " ".join(str(cell).split())
    return label.lower() if keys.get(column.name) == DEFAULT_GROUPING else label
