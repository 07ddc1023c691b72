"""Linear constraints between a body's degrees of freedom, by elimination (Shephard, IJNME 20, 1984).

Each constraint, Σ cj uj = 0, makes one of its degrees of freedom follow the others. Together they are

    u = T u,    and the body solves    Tᵀ K T u = Tᵀ f

for those that lead, since T has an empty column for each that follows.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from jointlab.analytic.inputs import Array

# A coefficient for each of some degrees of freedom. Of two that are as large, the earlier follows.
Constraint = dict[int, float]
ROUND_OFF = 1e-6


@dataclass(frozen=True)
class Elimination:
    transform: sparse.csr_array
    follows: Array  # for each degree of freedom


def eliminated(constraints: Iterable[Constraint], is_fixed: Array) -> Elimination | None:
    """One that is fixed never follows. A constraint that the others imply is passed over."""
    rows: dict[int, Constraint] = {}
    leaders: set[int] = set()
    for constraint in constraints:
        own = _substituted(constraint, rows)
        free = {dof: abs(weight) for dof, weight in own.items() if not is_fixed[dof]}
        if max(free.values(), default=0) <= ROUND_OFF:
            continue
        follower = next(dof for dof, weight in free.items() if weight >= (1 - ROUND_OFF) * max(free.values()))
        row = {dof: -weight / own[follower] for dof, weight in own.items() if dof != follower}
        if follower in leaders:
            rows = {dof: _substituted(each, {follower: row}) for dof, each in rows.items()}
        rows[follower] = row
        leaders.update(row)
    if not rows:
        return None
    follows = np.isin(np.arange(len(is_fixed)), list(rows))
    entries = [(dof, dof, 1.0) for dof in np.flatnonzero(~follows).tolist()]
    entries += [(dof, leader, weight) for dof, row in rows.items() for leader, weight in row.items()]
    first, second, weights = zip(*entries, strict=True)
    return Elimination(sparse.csr_array((weights, (first, second)), shape=(len(is_fixed),) * 2), follows)


def _substituted(constraint: Constraint, rows: dict[int, Constraint]) -> Constraint:
    summed: Constraint = defaultdict(float)
    for dof, weight in constraint.items():
        for leader, share in rows.get(dof, {dof: 1.0}).items():
            summed[leader] += weight * share
    return {dof: weight for dof, weight in summed.items() if abs(weight) > 1e-13}
