"""Fitting a short polynomial to factors, and testing it on cases that it has not seen."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jointlab.analytic.inputs import Array
from jointlab.analytic.short_formula import ShortFormula, Variable

LEFT_OUT = 0.25


def variable_for(name: str, values: Array) -> Variable:
    """Logarithmic for a positive input that more than doubles, since factors tend to follow ratios."""
    low, high = float(values.min()), float(values.max())
    logarithmic = low > 0 and high > 2 * low
    scale = np.sqrt(low * high) if logarithmic else np.abs(values).max()
    return Variable(name, low, high, float(f"{scale:.1g}"), logarithmic)


def _leave_one_out(basis: Array) -> Array:
    """The relative errors of a least-squares fit to 1, each case predicted from the others."""
    q, r = np.linalg.qr(basis)
    leverage = (q**2).sum(axis=1)
    if leverage.max() > 1 - 1e-9 or np.abs(np.diag(r)).min() < 1e-9 * np.abs(r).max():
        return np.full(len(basis), np.inf)
    return (1 - q @ q.sum(axis=0)) / (1 - leverage)


def fit_formula(
    variables: Sequence[Variable], inputs: Array, factors: Array, most_terms: int = 12, good_enough: float = 1e-3
) -> ShortFormula:
    """Choose terms one by one on three quarters of the cases, and measure the error on the rest."""
    order = np.random.default_rng(0).permutation(len(factors))
    unseen, seen = np.split(order, [max(round(LEFT_OUT * len(order)), 1)])
    reduced = np.column_stack([v.reduce(column) for v, column in zip(variables, inputs[seen].T, strict=True)])
    levels = [len(np.unique(column)) for column in reduced.T]
    degree = 6 if len(variables) <= 3 else 3
    candidates = [
        powers
        for total in range(degree + 1)
        for picked in itertools.combinations_with_replacement(range(len(variables)), total)
        if np.all(np.less(powers := tuple(map(picked.count, range(len(variables)))), levels))
    ]
    columns = {powers: np.prod(reduced**powers, axis=1) / factors[seen] for powers in candidates}

    def errors(terms: list[tuple[int, ...]]) -> Array:
        return _leave_one_out(np.column_stack([columns[powers] for powers in terms]))

    def score(terms: list[tuple[int, ...]]) -> float:
        return float(np.linalg.norm(errors(terms)))

    chosen = longer = candidates[:1]
    while len(longer) < min(most_terms, len(seen) // 2 + 1, len(candidates)):
        if np.abs(errors(chosen)).max() < good_enough:
            break
        longer = min(([*longer, powers] for powers in candidates if powers not in longer), key=score)
        # A term chosen early may be a poor one once the later ones are there.
        for place in range(1, len(longer) - 1):
            others = [p for p in candidates if p not in longer or p == longer[place]]
            longer = min(([*longer[:place], p, *longer[place + 1 :]] for p in others), key=score)
        if score(longer) < 0.97 * score(chosen):
            chosen = longer
    chosen.sort(key=candidates.index)
    coefficients = np.linalg.lstsq(np.column_stack([columns[p] for p in chosen]), np.ones(len(seen)))[0]
    formula = ShortFormula(
        tuple(variables), tuple((float(f"{c:.6g}"), p) for c, p in zip(coefficients, chosen, strict=True))
    )
    error = np.abs(formula(*inputs[unseen].T) / factors[unseen] - 1).max()
    return replace(formula, error=float(error), left_out=len(unseen))
