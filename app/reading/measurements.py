"""From a laboratory's table to specimens: a case and its measurements for each row."""

import difflib
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case, schema
from jointlab.analytic.inputs.dimensions import with_unit
from jointlab.reading import text
from jointlab.reading.cases import Source
from jointlab.reading.lab_header import Column, aliases, fold, split_header
from jointlab.reading.lab_table import LabTable
from jointlab.reading.sheets import Sheet
from jointlab.studies.calibration import Specimen
from jointlab.studies.compare import formulas

DEFAULT_GROUPING = "assembly"


class Measurements:
    """The `specimens` in a file, with the `inputs` that it sets, its `ignored` headers and `warnings`.

    `renamed` maps headers to keys or quantities, and `by` names the column that groups the rows.
    """

    def __init__(
        self,
        source: Source,
        sheets: list[Sheet],
        renamed: Mapping[str, str],
        by: str | None = None,
        decimal: text.Decimal | None = None,
    ) -> None:
        self._source, self._keys = source, source.keys
        settable = [name for name in self._keys if schema.takes_one_value(self._keys, name) and name != "title"]
        self._units: dict[str, str] = {}
        with suppress(InputError):  # the data may supply a key that the case leaves out
            self._units = formulas(source.check()).units
        table = self._table = LabTable(sheets, aliases([*self._units, *settable]), renamed, decimal)
        self.inputs = {column.name: column for column in table.columns if column.name in settable}
        self.warnings = table.warnings
        others = [column for column in table.columns if column.name not in settable]
        numeric = {column: self._keys[name].unit for name, column in self.inputs.items() if self._keys[name].is_number}
        table.settle_decimal([*numeric, *self._measured(others)])
        table.take_columns_of_units(numeric | {column: self._units[column.name] for column in self._measured(others)})
        mapped = {split_header(target)[0]: table.column(header, "--column") for header, target in renamed.items()}
        grouping = table.column(by, "--by") if by else self.inputs.get(DEFAULT_GROUPING)

        cases = {row: self._case_in(row) for row in table.rows if self._has_measurement(row, others)}
        for case in set(cases.values()):  # some quantities appear only with keys that the data set
            self._units |= formulas(case).units
        known, measured = [*settable, *self._units], self._measured(others)
        table.take_columns_of_units(numeric | {column: self._units[column.name] for column in measured})
        for name, column in mapped.items():
            if column in others and column not in measured:
                raise InputError(f"--column: {name} is no key or quantity; {schema.suggestion(name, known)}")
        if not measured or not cases:
            lacks = "column is named for a quantity" if cases else "row holds a measurement"
            raise InputError(
                f'{table.sheet.name}: no {lacks}; use --column "HEADER=NAME" with one of {", ".join(self._units)}'
            )

        labels = self._labels(list(cases), grouping)
        self.specimens = [Specimen(row, labels[row], case, self._values(row, measured)) for row, case in cases.items()]
        used = {*measured, grouping, *table.unit_columns.values()}
        self.ignored = [column.header for column in others if column.header and column not in used]
        for header in self.ignored:
            for near in difflib.get_close_matches(fold(split_header(header)[0]), known, 1, 0.8):
                self.warnings.append(
                    f'The column {header!r} is ignored. If it is {near}, add --column "{header}={near}".'
                )

    def _measured(self, columns: list[Column]) -> list[Column]:
        return [column for column in columns if column.name in self._units]

    def _has_measurement(self, row: int, others: list[Column]) -> bool:
        candidates = self._measured(others) or others
        if candidates and all(self._table.cell(row, column) is None for column in candidates):
            self.warnings.append(f"Row {row} has no measurement and is skipped.")
            return False
        return True

    def _case_in(self, row: int) -> Case:
        changes: dict[str, Any] = {}
        for name, column in self.inputs.items():
            if (key := self._keys[name]).is_number:
                value, has_unit = self._table.number(row, column, key.unit)
                changes[name] = with_unit(value, key.unit) if has_unit else value
            else:
                changes[name] = str(self._table.filled_cell(row, column))
        try:
            source = self._source.changed(changes)
            case = source.check()
        except InputError as error:
            if blamed := self.inputs.get(re.split("[ :]", str(error))[0]):
                bare = not blamed.unit and re.search("bare number|µm", str(error))
                raise self._table.fault(
                    row, blamed, f"{error}. The unit may stand in the header" if bare else error
                ) from None
            raise InputError(f"{self._table.sheet.name}: row {row}: {error}") from None
        self.warnings += [warning for warning in source.warnings(case) if warning not in self.warnings]
        return case

    def _values(self, row: int, measured: list[Column]) -> dict[str, float]:
        values = {}
        for column in measured:
            if self._table.cell(row, column) is None:
                self.warnings.append(f"Row {row} has no {column.name} and is skipped for it.")
            elif self._table.origin(row, column) != row:
                raise self._table.fault(row, column, "merged with the cell above; give each specimen its own value")
            else:
                values[column.name] = self._table.number(row, column, self._units[column.name])[0]
        return values

    def _labels(self, rows: list[int], grouping: Column | None) -> dict[int, str]:
        """Labels that differ only in letter case are one group, spelt as it first appears."""
        if grouping is None:
            return dict.fromkeys(rows, "all")
        labels: dict[int, str] = {}
        spellings: dict[str, str] = {}
        for row in rows:
            cell = self._table.filled_cell(row, grouping)
            label = f"{cell:g}" if isinstance(cell, float) else " ".join(str(cell).split())
            labels[row] = spellings.setdefault(
                label.casefold(), label.lower() if grouping.name == DEFAULT_GROUPING else label
            )
        return labels
