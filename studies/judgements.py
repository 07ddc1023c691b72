"""Design checks as an engineer states them: what would happen, what is asked of the part, and what it can give."""

from dataclasses import dataclass
from operator import attrgetter

from jointlab.analytic.handbook import Check
from jointlab.analytic.inputs import Case
from jointlab.studies import terms
from jointlab.studies.result import Result, figure

_CANNOT_JUDGE = "cannot judge: "


@dataclass(frozen=True)
class Amount:
    demand: float
    capacity: float
    unit: str


@dataclass(frozen=True)
class Judgement:
    """There are several `amounts` if several loads act together, and none if the check is of a safety alone."""

    check: Check
    words: terms.CheckWords
    amounts: tuple[Amount, ...]

    @property
    def subject(self) -> str:
        """What the check by formula and the one by FE share."""
        return self.check.name.removesuffix("_fe")

    @property
    def by(self) -> str:
        return "FE" if self.check.name.endswith("_fe") else "formula"

    @property
    def doubt(self) -> str:
        """Why it cannot judge, if it cannot."""
        return self.check.note.removeprefix(_CANNOT_JUDGE) if self.check.note.startswith(_CANNOT_JUDGE) else ""

    @property
    def outcome(self) -> str:
        return "passed" if self.check.passed else "NOT JUDGED" if self.doubt else "FAILED"

    @property
    def required(self) -> float:
        return self.check.required or 1

    @property
    def margin(self) -> float:
        """Its safety over that required."""
        if self.check.safety is None:
            return float("inf") if self.check.passed else 0
        return self.check.safety / self.required

    @property
    def safety(self) -> str:
        """With enough digits that a near miss does not read as a pass."""
        safety = self.check.safety
        if safety is None:
            return ""
        shown = (figure(safety, digits) for digits in range(3, 9))
        return next((text for text in shown if (float(text) >= self.required) == (safety >= self.required)), "")

    def listed(self, side: str, with_units: bool = True) -> str:
        """The "demand" or the "capacity"."""
        units = with_units or len(self.amounts) > 1
        return " with ".join(f"{figure(getattr(a, side))} {a.unit * units}".strip() for a in self.amounts)


def _amounts(case: Case, check: Check, words: terms.CheckWords) -> tuple[Amount, ...]:
    if check.safety is not None and words.loads:
        loads = ((attrgetter(key)(case), unit) for key, unit in words.loads)
        return tuple(Amount(size, check.safety * size, unit) for size, unit in loads if size)
    if check.demand is None or check.capacity is None or check.note.startswith(_CANNOT_JUDGE):
        return ()
    return () if check.demand == 1 and not check.unit else (Amount(check.demand, check.capacity, check.unit),)


def of(case: Case, result: Result) -> list[Judgement]:
    """Failures first, and each check by FE after its twin by formula."""
    worded = ((check, terms.check_words(result.model, check.name)) for check in result.checks)
    found = [Judgement(check, words, _amounts(case, check, words)) for check, words in worded]
    subjects = list(dict.fromkeys(each.subject for each in found))
    failing = {each.subject for each in found if not each.check.passed}
    return sorted(found, key=lambda each: (each.subject not in failing, subjects.index(each.subject)))
