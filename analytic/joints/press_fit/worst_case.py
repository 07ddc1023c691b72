"""One answer from those at the corners of a case's ranges: each quantity and check at its worst."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from jointlab.analytic.handbook import Check, Handbook
from jointlab.analytic.inputs import ROOM_TEMPERATURE

Value = TypeVar("Value")
# These measure how well the joint holds. Any other quantity is worst where it is largest.
_HOLDING = re.compile(
    r"(mean|mid|lowest|ring_\d)_pressure|slip_(force|torque)|\w+_out_force|\w*release_temperature"
    r"|lift_off_speed|opening_moment|interference_left|least_\w+_change"
)


def worst(found: Iterable[Mapping[str, Value]], size: Callable[[Value], float] = float) -> dict[str, Value]:  # type: ignore[assignment]
    by_name: dict[str, list[Value]] = {}
    for name, value in (item for each in found for item in each.items()):
        by_name.setdefault(name, []).append(value)
    return {
        name: (min if _HOLDING.fullmatch(name) else max)(
            values, key=lambda value: abs(size(value) - ROOM_TEMPERATURE * name.endswith("temperature"))
        )
        for name, values in by_name.items()
    }


def _margin(check: Check) -> float:
    return abs(check.value - check.limit) * (1 if check.passed else -1)


def merged(books: list[Handbook]) -> Handbook:
    """With the curves of the first."""
    checks = sorted((check for book in books for check in book.checks), key=_margin, reverse=True)
    by_name = {check.name: check for check in (*books[0].checks, *checks)}

    def once(remarks: Iterable[str]) -> list[str]:
        return list({re.sub(r"[\d.]", "", remark): remark for remark in remarks}.values())

    return Handbook(
        worst(book.values for book in books),
        {name: unit for book in books for name, unit in book.units.items()},
        list(by_name.values()),
        once(warning for book in reversed(books) for warning in book.warnings),
        once(note for book in books for note in book.notes),
        books[0].curves,
    )
