"""From a case file or a mapping to a joint's checked inputs."""

import math
import numbers
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case, Table, schema
from jointlab.analytic.inputs.materials import NAMED, Material
from jointlab.analytic.inputs.schema import Key
from jointlab.analytic.registry import JOINTS, module_of
from jointlab.reading import case_files, text, units
from jointlab.studies.result import thaw

CaseLike = str | os.PathLike[str] | Mapping[str, Any]
_OFTEN_THOUSANDS = ("N", "N·m", "N/mm", "MPa", "rpm", "kg/m³")
_BOUNDS = {"ge": "at least", "gt": "greater than", "le": "at most", "lt": "less than"}


def joint_named(name: Any) -> str:
    spelt = str(name).strip().lower().replace("-", "_").replace(" ", "_")
    if spelt not in JOINTS:
        raise InputError(f"model = {name!r}: unknown; {schema.suggestion(spelt, JOINTS)}")
    return spelt


@dataclass(frozen=True)
class Source:
    """A case as written, and its file if it has one. `renamed` are the tables given a new material since."""

    data: Mapping[str, Any]
    path: Path | None = None
    renamed: frozenset[str] = frozenset()
    original: "Source | None" = None

    @classmethod
    def of(cls, case: CaseLike) -> "Source":
        if isinstance(case, Mapping):
            case_files.refuse_deep_nesting(case, "the case")
            return cls(thaw(case))
        return cls(case_files.parse(Path(case)), Path(case))

    @property
    def inputs(self) -> type[Case]:
        if "model" not in self.data:
            raise InputError(f'model: missing; start the case with model = "NAME", one of {", ".join(JOINTS)}')
        return module_of(joint_named(self.data["model"]), "analytic").Inputs

    def changed(self, changes: Mapping[str, Any]) -> "Source":
        for name, value in changes.items():
            schema.key_named(self.inputs, name)
            case_files.refuse_deep_nesting(value, name)
        changes = self._spread(changes)
        # At the top of a case, `material` is a table that a name can stand for.
        named = {name.rpartition(".")[0] or name for name in changes if name.rpartition(".")[2] == "material"}
        renamed = {table for table in self.renamed | named if f"{table}.yield_strength" not in changes}
        return Source(schema.with_changes(self.data, changes), self.path, frozenset(renamed), self.original or self)

    def warnings(self, case: Case) -> list[str]:
        """About constants that seem left over from another material than the one named."""
        found = []
        for prefix, table in schema.tables_in(case):
            if isinstance(table, Material) and table.material:
                found += table.mismatches(prefix)
                if table.yield_strength and prefix[:-1] in self.renamed and not self._was(prefix[:-1], table):
                    found.append(
                        f"{prefix}yield_strength = {table.yield_strength:g} MPa was given before the material became "
                        f"{table.material}. Set it too, or remove it."
                    )
        return found

    def _was(self, name: str, material: Material) -> bool:
        """Whether the table held a material like this one before any change."""
        with suppress(InputError):
            before = schema.value_of((self.original or self).check(), name)
            if before.material:
                return bool(before.material == material.material)
            return math.isclose(before.E, NAMED[material.material or ""]["E"], rel_tol=0.05)
        return False

    def _spread(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """A change to a shorthand, such as one material for both parts, is a change to each of those parts."""
        shorthands, spread = dict(self.inputs.shorthands), {}
        for name, value in changes.items():
            head, _, leaf = name.partition(".")
            if head in shorthands and not isinstance(value, Mapping):
                for part, key in schema.keys_of(self.inputs).items():
                    if part != head and issubclass(key.type, shorthands[head]):
                        spread[f"{part}.{leaf or head}"] = value
        return spread | dict(changes)

    def check(self, believing: bool = False) -> Case:
        """The checked inputs. Numbers that look like slips of units are refused, unless `believing`."""
        reader = _Reader(self.inputs, self.path.parent if self.path else Path())
        data = reader.table(self.inputs, {**self.data, "model": joint_named(self.data["model"])}, "")
        try:
            case = self.inputs.model_validate(data)
        except ValidationError as error:
            raise InputError("\n".join(_explain(self.inputs, problem) for problem in error.errors()[:5])) from None
        for name, likely in () if believing else schema.all_doubts(case):
            written = reader.written.get(name, reader.written.get(f"material.{name.rpartition('.')[2]}"))
            if isinstance(written, str) and (problem := text.point_may_mark_thousands(written)):
                raise InputError(f"{name} = {written!r}: {problem}")
            if written is not None and not to_number(schema.key_named(self.inputs, name), written)[1]:
                value, unit = schema.value_of(case, name), schema.key_named(self.inputs, name).unit
                raise InputError(
                    f"{name} = {value:g}: a bare number is in {unit}, which is unlikely here. "
                    f'Write "{value:g} {likely}" if you meant that, or "{value:g} {unit}" to insist'
                )
        return case


def to_number(key: Key, value: Any) -> tuple[float, bool]:
    """The value in the key's own unit, and whether it came with a unit."""
    if isinstance(value, str):
        number, unit = text.split_number(value)
        converted = units.convert(number, unit, key.unit) if unit else number
        # Nobody writes 1.200 N·m for 1.2, but 1.200 mm and 1.200 kN are usual.
        in_thousands = key.unit in _OFTEN_THOUSANDS and converted == number and re.match(r"\s*\d+\.\d\d0", value)
        if in_thousands and (problem := text.point_may_mark_thousands(value)):
            raise InputError(problem)
        return converted, bool(unit)
    if hasattr(value, "magnitude"):  # a pint quantity
        return units.convert(float(value.magnitude), f"{value.units:~C}" or "1", key.unit), True
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and abs(value) < 1e300):
        raise InputError("not a finite number; give one")
    return float(value), False


def with_unit(value: float, unit: str) -> str:
    """A number as text that reads back exactly, and that is believed because it has a unit."""
    return f"{value:.17e} {unit}"


@dataclass
class _Reader:
    """Checks key names and converts units, noting how each number was written."""

    root: type[Table]
    folder: Path
    written: dict[str, Any] = field(default_factory=dict)

    def table(self, kind: type[Table], data: Mapping[str, Any], prefix: str) -> dict[str, Any]:
        keys = schema.keys_of(kind)
        for name in data:
            if name not in keys:
                known = schema.dotted_keys(self.root) if "[" not in prefix else [prefix + key for key in keys]
                if f"{prefix}{name}" in known:
                    raise InputError(f"{prefix}{name}: write it as a key inside its own table")
                if prefix and name in schema.keys_of(self.root):
                    raise InputError(
                        f"{prefix}{name}: unknown key; {name} belongs at the top of the case, so move it above the "
                        f"first table. Every key below [{prefix[:-1]}] is part of that table"
                    )
                raise InputError(
                    f"{prefix}{str(name)[:80]}: unknown key; {schema.suggestion(f'{prefix}{name}', known)}"
                )
        return {name: self.value(keys[name], value, prefix + name) for name, value in data.items() if value is not None}

    def value(self, key: Key, value: Any, name: str) -> Any:
        def refuse(mend: object) -> InputError:
            return InputError(f"{name} = {repr(value)[:60]}: {mend}")

        if key.is_table:
            if isinstance(value, str) and issubclass(key.type, Material):
                return {"material": value}
            if not isinstance(value, Mapping):
                raise refuse(f"must be a table; write [{name}] with its keys below")
            return self.table(key.type, value, f"{name}.")
        if key.item:
            items = value.tolist() if hasattr(value, "tolist") else value
            if not isinstance(items, list | tuple) or len(items) > 1000:
                raise refuse("must be a short list in square brackets")
            return [self.value(key.item, item, f"{name}[{i}]") for i, item in enumerate(items, start=1)]
        if key.is_number:
            try:
                number = to_number(key, value)[0]
            except InputError as error:
                raise refuse(error) from None
            self.written[name] = value
            return number
        if not isinstance(value, str | os.PathLike) or "\0" in str(value):
            raise refuse("must be text in quotes")
        if key.is_path:
            return str((self.folder / value).absolute())
        word = str(value).strip()
        if key.choices and word.lower() not in key.choices:
            raise refuse(f"must be one of {', '.join(key.choices)}")
        return word.lower() if key.choices else word


def _explain(root: type[Table], problem: Mapping[str, Any]) -> str:
    name = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in problem["loc"]).lstrip(".")
    context, key = problem.get("ctx", {}), schema.dotted_keys(root).get(name)
    if "error" in context:  # one of our own checks, which names its key within its table
        message = str(context["error"])
        return f"{name}.{message}" if name and not message.startswith(f"{name} ") else message
    if problem["type"] == "missing":
        named = ', or name the material, as material = "steel"' if name.endswith((".E", ".nu")) else ""
        return f"{name}: missing; add it{named}. `jointlab example` shows the keys"
    shown = f"{problem['input']:g}" if isinstance(problem["input"], float) else repr(problem["input"])[:60]
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{name} = {shown}: must be {words} {context[bound]:g} {key.unit if key else ''}".rstrip()
    return f"{name} = {shown}: {problem['msg'].replace('Input should', 'must').replace('Tuple', 'the list')}"
