"""From a case file or a mapping to a joint's checked inputs."""

import json
import numbers
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case, Table, schema
from jointlab.analytic.inputs.materials import Material
from jointlab.analytic.inputs.schema import Key
from jointlab.analytic.registry import JOINTS, module_of
from jointlab.reading import text, units
from jointlab.studies.result import thaw

MAX_CASE_BYTES = 2**20
CaseLike = str | os.PathLike[str] | Mapping[str, Any]
_BOUNDS = {"ge": "at least", "gt": "greater than", "le": "at most", "lt": "less than"}


def joint_named(name: Any) -> str:
    spelt = str(name).strip().lower().replace("-", "_").replace(" ", "_")
    if spelt not in JOINTS:
        raise InputError(f"model = {name!r}: unknown; {schema.suggestion(spelt, JOINTS)}")
    return spelt


@dataclass(frozen=True)
class Source:
    """A case as written, and the folder to which its paths are relative."""

    data: Mapping[str, Any]
    folder: Path = Path()

    @classmethod
    def of(cls, case: CaseLike) -> "Source":
        if isinstance(case, Mapping):
            return cls(thaw(case))
        return cls(_parse(Path(case)), Path(case).parent)

    @property
    def inputs(self) -> type[Case]:
        if "model" not in self.data:
            raise InputError(f'model: missing; start the case with model = "NAME", one of {", ".join(JOINTS)}')
        return module_of(joint_named(self.data["model"]), "analytic").Inputs

    def changed(self, changes: Mapping[str, Any]) -> "Source":
        for name in changes:
            schema.key_named(self.inputs, name)
        return Source(schema.with_changes(self.data, self._spread(changes)), self.folder)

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

    def check(self) -> Case:
        reader = _Reader(self.inputs, self.folder)
        data = reader.table(self.inputs, {**self.data, "model": joint_named(self.data["model"])}, "")
        try:
            case = self.inputs.model_validate(data)
        except ValidationError as error:
            raise InputError("\n".join(_explain(self.inputs, problem) for problem in error.errors()[:5])) from None
        for name, likely in schema.all_doubts(case):
            shared = f"material.{name.rpartition('.')[2]}"
            if name in reader.bare or (shared in reader.bare and name not in reader.explicit):
                value, unit = schema.value_of(case, name), schema.key_named(self.inputs, name).unit
                raise InputError(
                    f"{name} = {value:g}: a bare number is in {unit}, which is unlikely here. "
                    f'Write "{value:g} {likely}" if you meant that, or "{value:g} {unit}" to insist'
                )
        return case


def assignments(settings: Iterable[str]) -> dict[str, Any]:
    """KEY=VALUE strings as changes. An empty value removes the key, and lists are written as in TOML."""
    changes: dict[str, Any] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or not name:
            raise InputError(f"--set {setting}: write KEY=VALUE, as hub.outer_diameter=90")
        if value.startswith(("[", "{", '"', "'")):
            try:
                changes[name] = tomllib.loads(f"value = {value}")["value"]
            except (ValueError, RecursionError):
                raise InputError(
                    f"--set {name}: {value[:40]} is not a TOML value; close its quotes and brackets"
                ) from None
        else:
            changes[name] = value or None
    return changes


def _parse(path: Path) -> dict[str, Any]:
    content = text.decode(text.read_bytes(path, MAX_CASE_BYTES), str(path))
    is_json = content.lstrip().startswith("{") or path.suffix.lower() == ".json"
    try:
        data = json.loads(content, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(content)
    except (ValueError, RecursionError) as error:
        place, lines = re.search(r"line (\d+)", str(error)), content.split("\n")
        line = lines[min(int(place[1]), len(lines)) - 1].strip()[:80] if place else ""
        hint = 'Put text, units and decimal commas in straight quotes, as "0,04 mm"'
        if is_json:
            hint += ". JSON allows no comments or trailing commas"
        raise InputError(f"{path}: not valid {'JSON' if is_json else 'TOML'}: {error}\n  {line}\n{hint}") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}: a case is a table of keys; `jointlab example press_fit` prints one")
    return data["inputs"] if "format" in data and isinstance(data.get("inputs"), dict) else data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for name, value in pairs:
        if name in table:
            raise ValueError(f"{name} is given twice")
        table[name] = value
    return table


def to_number(key: Key, value: Any) -> tuple[float, bool]:
    """The value in the key's own unit, and whether it came with a unit."""
    if isinstance(value, str):
        number, unit = text.split_number(value)
        return units.convert(number, unit, key.unit) if unit else number, bool(unit)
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
    """Checks key names and converts units, noting which numbers came bare."""

    root: type[Table]
    folder: Path
    bare: set[str] = field(default_factory=set)
    explicit: set[str] = field(default_factory=set)

    def table(self, kind: type[Table], data: Mapping[str, Any], prefix: str) -> dict[str, Any]:
        keys = schema.keys_of(kind)
        for name in data:
            if name not in keys:
                known = schema.dotted_keys(self.root) if "[" not in prefix else [prefix + key for key in keys]
                if f"{prefix}{name}" in known:
                    raise InputError(f"{prefix}{name}: write it as a key inside its own table")
                raise InputError(f"{prefix}{name}: unknown key; {schema.suggestion(f'{prefix}{name}', known)}")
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
                number, has_unit = to_number(key, value)
            except InputError as error:
                raise refuse(error) from None
            (self.explicit if has_unit else self.bare).add(name)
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
