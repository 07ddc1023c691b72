"""The keys of a case by their dotted names: what each takes, and cases as plain nested dictionaries."""

import copy
import difflib
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from operator import getitem
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, cast, get_args, get_origin

from pydantic import ValidationError

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import (
    Case,
    FilePath,
    MayVary,
    OneOrMore,
    OrRange,
    OrSeveral,
    OrStrain,
    Ratio,
    Table,
    Unevaluated,
    Unit,
    steps_of,
    value_of,
)
from jointlab.analytic.inputs.dimensions import Parameter, with_unit
from jointlab.analytic.inputs.materials import Material

IMPOSSIBLE_STRENGTH = 10_000  # MPa
_ABOVE_ANY_STRENGTH = ("E", "hardening", "microhardness")  # keys in MPa that may rightly pass it
AnyCase = TypeVar("AnyCase", bound=Case)
# What people call a key, where spelling alone would not find it.
_SYNONYMS = {"k": "assembly_factor", "f": "friction", "mu": "friction", "poisson": "nu", "young": "E"}


@dataclass(frozen=True)
class Key:
    """What a key takes. `type` is float, int, bool, str, tuple, dict, `Parameter`, `UnitName` or a table's class."""

    type: type
    unit: str = ""
    choices: tuple[str, ...] = ()
    item: "Key | None" = None
    is_path: bool = False
    entry: "Key | None" = None  # for a table whose keys the user chooses
    may_be_single: bool = False
    may_be_several: bool = False
    is_expression: bool = False
    may_be_range: bool = False
    may_be_strain: bool = False
    may_vary: bool = False
    is_ratio: bool = False
    bounds: tuple[float, float] = (-math.inf, math.inf)

    @property
    def is_number(self) -> bool:
        return self.type in (float, int, Parameter)

    @cached_property
    def is_table(self) -> bool:
        return issubclass(self.type, Table)


def _describe(annotation: Any, marks: Iterable[Any] = ()) -> Key:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin in (Union, UnionType):
        return _describe(next(a for a in arguments if a is not NoneType), marks)
    if origin is Annotated:
        return _describe(arguments[0], (*arguments[1:], *marks))
    if origin is Literal:
        return Key(str, choices=arguments)
    if origin is tuple:
        return Key(
            tuple, item=_describe(arguments[0]), may_be_single=OneOrMore() in marks, may_be_several=OrSeveral() in marks
        )
    if origin is dict:
        return Key(dict, entry=_describe(arguments[1]))
    unit = next((mark.symbol for mark in marks if isinstance(mark, Unit)), "")
    return Key(
        annotation,
        unit,
        is_path=FilePath() in marks,
        is_expression=Unevaluated() in marks,
        may_be_range=OrRange() in marks,
        may_be_strain=OrStrain() in marks,
        may_vary=MayVary() in marks,
        is_ratio=Ratio() in marks,
        bounds=_bounds(marks),
    )


def _bounds(marks: Iterable[Any]) -> tuple[float, float]:
    limits = [limit for mark in marks for limit in getattr(mark, "metadata", [mark])]
    lows, highs = (
        [getattr(m, word) for m in limits for word in words if hasattr(m, word)]
        for words in (("ge", "gt"), ("le", "lt"))
    )
    return max(lows, default=-math.inf), min(highs, default=math.inf)


@cache
def keys_of(table: type[Table]) -> dict[str, Key]:
    keys = {
        name: _describe(field.annotation, field.metadata)
        for name, field in table.model_fields.items()
        if not field.exclude
    }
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


def keys_in(table: type[Table], data: Mapping[str, Any]) -> dict[str, Key]:
    """Every key, with those that this data's own names make."""
    found = dict(dotted_keys(table))
    for name, key in keys_of(table).items():
        found.update(_within(name, key, data.get(name)))
    return found


def _within(name: str, key: Key, value: Any) -> Iterator[tuple[str, Key]]:
    """The keys below one, as far as its value has entries or items. Items count from 1."""
    inner: dict[str, tuple[Key, Any]] = {}
    if key.is_table:
        given = value if isinstance(value, Mapping) else {}
        inner = {f"{name}.{own}": (each, given.get(own)) for own, each in keys_of(key.type).items()}
    elif key.entry and isinstance(value, Mapping):
        inner = {f"{name}.{own}": (key.entry, entry) for own, entry in value.items()}
    elif key.item and isinstance(value, list | tuple):
        are_lists = key.may_be_several and value and isinstance(value[0], list | tuple)
        item = replace(key, may_be_several=False) if are_lists else key.item
        inner = {f"{name}[{number}]": (item, each) for number, each in enumerate(value[:1000], start=1)}
    for place, (own_key, own_value) in inner.items():
        yield place, own_key
        if own_value is not None or own_key.is_table:
            yield from _within(place, own_key, own_value)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A clause that offers the known word nearest to a misspelt one, or else lists them all."""
    known = list(known)
    word = word[:80]
    known = [name for name in known if "[" not in str(name) or "[" in word] or known
    leaf = word.rpartition(".")[2].lower()
    leaf = _SYNONYMS.get(leaf, leaf).lower()
    lowered = {str(name).lower(): name for name in known}
    near = [lowered[name] for name in difflib.get_close_matches(word.lower(), lowered, n=1, cutoff=0.85)]
    near = near or [name for name in known if name.rpartition(".")[2].lower() == leaf]
    near = near or [lowered[name] for name in difflib.get_close_matches(word.lower(), lowered, n=1)]
    if near:
        return f"did you mean {' or '.join(near[:2])}?"
    parent = word.rpartition(".")[0]
    return "choose from " + ", ".join([name for name in known if name.rpartition(".")[0] == parent] or known)


def key_named(keys: Mapping[str, Key], name: str) -> Key:
    parent, _, _ = name.rpartition(".")
    if name not in keys and parent in keys and (entry := keys[parent].entry) and entry.type is not Parameter:
        return entry  # a new one; but a new parameter would change nothing, and is taken for a misspelling
    for item in re.finditer(r"\[(\d+)\]", name) if name not in keys else ():
        if (listed := name[: item.start()]) in keys and keys[listed].item and name[: item.end()] not in keys:
            count = sum(bool(re.fullmatch(re.escape(listed) + r"\[\d+\]", each)) for each in keys)
            has = f"{listed} has {count}, counted from 1" if count else f"this case has no {listed}"
            raise InputError(f"{name[:80]}: {has}; to add one, set the whole list")
    if name not in keys:
        raise InputError(f"{name[:80]}: unknown setting; {suggestion(name, keys)}")
    return keys[name]


def takes_one_value(keys: Mapping[str, Key], name: str) -> bool:
    """Whether a sweep or a column of data can set the key: it is a number, a word or a material's name."""
    key = key_named(keys, name)
    return name == "material" or not (key.item or key.entry or key.is_table or name == "model")


def with_changes(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of nested inputs with dotted keys set. None removes a key."""
    changed = copy.deepcopy(dict(data))
    for name, value in changes.items():
        *parents, leaf = steps_of(name)
        table: Any = changed
        for parent, following in zip(parents, [*parents[1:], leaf], strict=False):
            inner = table[parent] if isinstance(parent, int) else table.get(parent) or {}
            inner = (
                {"material": inner} if isinstance(inner, str) else list(inner) if isinstance(inner, tuple) else inner
            )
            if not isinstance(inner, list if isinstance(following, int) else dict):
                raise InputError(f"{name}: {parent} has no such part; set {parent} itself")
            table[parent] = inner
            table = inner
        if isinstance(leaf, int):
            table[leaf : leaf + 1] = [] if value is None else [value]
            continue
        if leaf == "material" and isinstance(value, str):  # a new name replaces the old constants
            for constant in ("E", "nu"):
                if name.removesuffix("material") + constant not in changes:
                    table.pop(constant, None)
        table.pop(leaf, None)
        if value is not None:
            table[leaf] = value
    return changed


def variant(case: AnyCase, changes: Mapping[str, Any]) -> AnyCase:
    """The case with dotted keys changed to values in their own units."""
    try:
        return case.model_validate(with_changes(case.model_dump(exclude_none=True), changes))
    except ValidationError as error:
        cause = error.errors()[0].get("ctx", {}).get("error")
        raise (cause if isinstance(cause, InputError) else error) from None


@cache
def _nesting_keys(table: type[Table]) -> list[str]:
    keys = keys_of(table).items()
    return [name for name, key in keys if name in table.model_fields and (key.item or key.entry or key).is_table]


@cache
def _strength_keys(table: type[Table]) -> list[str]:
    keys = keys_of(table).items()
    return [name for name, key in keys if key.unit == "MPa" and key.type is float and name not in _ABOVE_ANY_STRENGTH]


def tables_in(table: Table, prefix: str = "") -> Iterator[tuple[str, Table]]:
    """A table and every table in it, each with the prefix of its dotted keys."""
    yield prefix, table
    for name in _nesting_keys(type(table)):
        if (value := getattr(table, name)) is None:
            continue
        if isinstance(value, Table):
            yield from tables_in(value, f"{prefix}{name}.")
        for own, entry in value.items() if isinstance(value, Mapping) else ():
            if isinstance(entry, Table):
                yield from tables_in(entry, f"{prefix}{name}.{own}.")
        for number, item in enumerate(value if isinstance(value, tuple) else (), start=1):
            if isinstance(item, Material):
                yield from tables_in(item, f"{prefix}{name}[{number}].")


def files_of(case: Case) -> list[str]:
    """The paths of the meshes and drawings that a case names."""
    keys = ((table, name, key) for _, table in tables_in(case) for name, key in keys_of(type(table)).items())
    return [path for table, name, key in keys if key.is_path and (path := getattr(table, name))]


def all_doubts(case: Table) -> Iterator[tuple[str, str]]:
    """Dotted keys whose value is believed only with an explicit unit, each with the unit likely meant."""
    for prefix, table in tables_in(case):
        yield from ((prefix + name, unit) for name, unit in table.doubts())
        for name in _strength_keys(type(table)):
            if (getattr(table, name) or 0) >= IMPOSSIBLE_STRENGTH:
                yield prefix + name, "psi"


def _with_units(value: Any, unit: str) -> Any:
    return [with_unit(end, unit) for end in value] if isinstance(value, tuple) else with_unit(value, unit)


def as_inputs(case: Case) -> dict[str, Any]:
    """The case as JSON data that reads back to the same case. A doubtful number keeps its unit."""
    data = case.model_dump(mode="json", exclude_none=True)
    if doubts := [name for name, _ in all_doubts(case)]:
        keys = keys_in(type(case), data)
        data = with_changes(data, {name: _with_units(value_of(case, name), keys[name].unit) for name in doubts})
    for place, expression in case.written:
        *parents, leaf = steps_of(place)
        reduce(getitem, parents, cast(Any, data))[leaf] = expression
    return data
