"""The keys of a case by their dotted names: what each takes, and cases as plain nested dictionaries."""

import copy
import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import Case, FilePath, Table, Unit

IMPOSSIBLE_STRENGTH = 10_000  # MPa
AnyCase = TypeVar("AnyCase", bound=Case)
# What people call a key, where spelling alone would not find it.
_SYNONYMS = {"k": "assembly_factor", "f": "friction", "mu": "friction", "poisson": "nu", "young": "E"}


@dataclass(frozen=True)
class Key:
    """What a key takes. `type` is float, int, str, tuple or a table's class."""

    type: type
    unit: str = ""
    choices: tuple[str, ...] = ()
    item: "Key | None" = None
    is_path: bool = False

    @property
    def is_number(self) -> bool:
        return self.type in (float, int)

    @property
    def is_table(self) -> bool:
        return issubclass(self.type, Table)


def _describe(annotation: Any, marks: Iterable[Any] = ()) -> Key:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        return _describe(next(a for a in arguments if a is not NoneType), marks)
    if origin is Annotated:
        return _describe(arguments[0], arguments[1:])
    if origin is Literal:
        return Key(str, choices=arguments)
    if origin is tuple:
        return Key(tuple, item=_describe(arguments[0]))
    unit = next((mark.symbol for mark in marks if isinstance(mark, Unit)), "")
    return Key(annotation, unit, is_path=FilePath() in marks)


@cache
def keys_of(table: type[Table]) -> dict[str, Key]:
    keys = {name: _describe(field.annotation, field.metadata) for name, field in table.model_fields.items()}
    return keys | {name: Key(kind) for name, kind in table.shorthands}


@cache
def dotted_keys(table: type[Table]) -> dict[str, Key]:
    """Every key, tables and their keys alike."""
    found = {}
    for name, key in keys_of(table).items():
        found[name] = key
        if key.is_table:
            found |= {f"{name}.{inner}": value for inner, value in dotted_keys(key.type).items()}
    return found


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the known word nearest to a misspelt one, or else lists them all."""
    known = list(known)
    word = word[:80]
    leaf = word.rpartition(".")[2].lower()
    leaf = _SYNONYMS.get(leaf, leaf).lower()
    lowered = {name.lower(): name for name in known}
    near = [lowered[name] for name in difflib.get_close_matches(word.lower(), lowered, n=1, cutoff=0.85)]
    near = near or [name for name in known if name.rpartition(".")[2].lower() == leaf]
    near = near or [lowered[name] for name in difflib.get_close_matches(word.lower(), lowered, n=1)]
    if near:
        return f"did you mean {' or '.join(near[:2])}?"
    parent = word.rpartition(".")[0]
    return "choose from " + ", ".join([name for name in known if name.rpartition(".")[0] == parent] or known)


def key_named(table: type[Table], name: str) -> Key:
    if name not in dotted_keys(table):
        raise InputError(f"{name[:80]}: unknown key; {suggestion(name, dotted_keys(table))}")
    return dotted_keys(table)[name]


def takes_one_value(table: type[Table], name: str) -> bool:
    """Whether a sweep or a column of data can set the key: it is a number, a word or a material's name."""
    key = key_named(table, name)
    return name == "material" or not (key.item or key.is_table or name == "model")


def with_changes(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of nested inputs with dotted keys set. None removes a key."""
    changed = copy.deepcopy(dict(data))
    for name, value in changes.items():
        *parents, leaf = name.split(".")
        table = changed
        for parent in parents:
            inner = table.get(parent) or {}
            inner = {"material": inner} if isinstance(inner, str) else inner
            if not isinstance(inner, dict):
                raise InputError(f"{name}: {parent} is not a table, so it has no keys; set {parent} itself")
            table[parent] = inner
            table = inner
        if leaf == "material" and isinstance(value, str):  # a new name replaces the old constants
            for constant in ("E", "nu"):
                if ".".join([*parents, constant]) not in changes:
                    table.pop(constant, None)
        table.pop(leaf, None)
        if value is not None:
            table[leaf] = value
    return changed


def variant(case: AnyCase, changes: Mapping[str, Any]) -> AnyCase:
    """The case with dotted keys changed to values in their own units."""
    return case.model_validate(with_changes(case.model_dump(exclude_none=True), changes))


def value_of(case: Table, name: str) -> Any:
    value: Any = case
    for part in name.split("."):
        value = getattr(value, part, None)
    return value


def tables_in(table: Table, prefix: str = "") -> Iterator[tuple[str, Table]]:
    """A table and every table in it, each with the prefix of its dotted keys."""
    yield prefix, table
    for name, value in table:
        if isinstance(value, Table):
            yield from tables_in(value, f"{prefix}{name}.")


def files_of(case: Case) -> list[str]:
    """The paths of the meshes and drawings that a case names."""
    keys = ((table, name, key) for _, table in tables_in(case) for name, key in keys_of(type(table)).items())
    return [path for table, name, key in keys if key.is_path and (path := getattr(table, name))]


def all_doubts(case: Table) -> Iterator[tuple[str, str]]:
    """Dotted keys whose value is believed only with an explicit unit, each with the unit likely meant."""
    for prefix, table in tables_in(case):
        yield from ((prefix + name, unit) for name, unit in table.doubts())
        for name, key in keys_of(type(table)).items():
            if key.unit == "MPa" and name != "E" and (getattr(table, name) or 0) >= IMPOSSIBLE_STRENGTH:
                yield prefix + name, "psi"


def as_inputs(case: Case) -> dict[str, Any]:
    """The case as JSON data that reads back to the same case. A doubtful number keeps its unit."""
    explicit = {}
    for key, _ in all_doubts(case):
        number = re.sub(r"\.\d{3}$", r"\g<0>0", repr(value_of(case, key)))  # 7.850 could be read as thousands
        explicit[key] = f"{number} {key_named(type(case), key).unit}"
    return with_changes(case.model_dump(mode="json", exclude_none=True), explicit)
