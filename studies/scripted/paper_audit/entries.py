"""One line of the audit. Its mark is computed from its numbers."""

from dataclasses import dataclass
from decimal import Decimal

# The papers round as they go, so a figure may be this far off and still agree.
ROUNDING = 0.005


@dataclass(frozen=True)
class Entry:
    where: str
    item: str
    printed: str
    computed: str = ""
    agrees: bool | None = None
    remark: str = ""  # the likely cause of a difference, or why there is no check

    @property
    def mark(self) -> str:
        return "cannot be checked" if self.agrees is None else "agrees" if self.agrees else "differs"

    def row(self) -> dict[str, str]:
        row = {"where": self.where, "item": self.item, "printed": self.printed, "computed": self.computed}
        return row | {"mark": self.mark, "cause": "" if self.agrees else self.remark or "unknown"}


def _text(value: float) -> str:
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.4g}"


def number(where: str, item: str, printed: str, computed: float, cause: str = "") -> Entry:
    """A printed figure, which agrees within half its last digit or the papers' rounding."""
    half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    agrees = abs(float(printed) - computed) <= max(half_digit, ROUNDING * abs(computed))
    shown = f"about {float(printed):g}" if half_digit > 1 else printed
    return Entry(where, item, shown, _text(computed), bool(agrees), cause)


def equation(where: str, item: str, as_printed: float, computed: float, cause: str = "") -> Entry:
    """A printed formula, evaluated beside ours."""
    agrees = abs(as_printed - computed) <= 1e-6 * max(abs(as_printed), abs(computed))
    return Entry(where, item, _text(as_printed), _text(computed), bool(agrees), cause)


def within(where: str, item: str, low: float, high: float, computed: float, cause: str = "") -> Entry:
    """A claimed range."""
    return Entry(where, item, f"{low:g}–{high:g}", _text(computed), bool(low <= computed <= high), cause)


def claim(where: str, item: str, holds: bool, evidence: str, cause: str = "") -> Entry:
    return Entry(where, item, "claimed", evidence, bool(holds), cause)


def unchecked(where: str, item: str, reason: str) -> Entry:
    return Entry(where, item, "", remark=reason)
