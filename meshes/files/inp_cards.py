"""The cards of an Abaqus or CalculiX deck: a keyword, its options and its rows of words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from jointlab.analytic.inputs import Array


@dataclass(frozen=True)
class Card:
    """Both programs ignore the case and the spaces of keywords and options."""

    keyword: str
    options: dict[str, str]
    lines: list[str]

    @cached_property
    def rows(self) -> list[list[str]]:
        """A blank field stays, since it stands for zero."""
        rows = (line.rstrip(", \t").split(",") for line in self.lines)
        return [[word.strip(' \t"') for word in row] for row in rows if row != [""]]

    def name(self, option: str) -> str:
        return self.options.get(option, "").upper()


def cards(text: str) -> Iterator[Card]:
    for card in re.split(r"(?m)^[ \t]*\*", re.sub(r"(?m)^[ \t]*\*\*.*\n?", "", text))[1:]:
        head, *lines = card.split("\n")
        # A comma at its end carries a keyword's line on, unless the next is plainly data.
        while (
            head.rstrip().endswith(",") and lines and re.match(r"(?i)\s*(?:[a-z][\w ]*=|generate|internal)", lines[0])
        ):
            head += lines.pop(0)
        keyword, *options = head.split(",")
        pairs = (option.partition("=") for option in options if option.strip())
        yield Card(_plain(keyword), {_plain(key): value.strip(' \t"') for key, _, value in pairs}, lines)


def _plain(word: str) -> str:
    return "".join(word.upper().split())


def numbers(words: list[str], count: int) -> Array:
    """As Fortran writes them, and filled up with zeros."""
    found = [float(word.upper().replace("D", "E") or 0) for word in words[:count]]
    return np.array(found + [0.0] * (count - len(found)))
