"""How often the true error lies within the reported one. Exits 1 below 99 %, or if a singular quantity converges."""

import sys
import warnings
from collections import Counter
from pathlib import Path

from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from true_errors import singular_by_theory, true_over_reported

# These seeds played no part in choosing the estimator.
FIRST_SEED, FIRST_SEEDS = 8000, dict.fromkeys(("press_fit", "rough", "yielding", "cooling"), 9000)
# By family: how many cases, and by how many further refinements the truth is found.
FAMILIES = {
    "press_fit": (50, 2),
    "rough": (80, 2),
    "custom": (70, 2),
    "yielding": (10, 1),
    "cooling": (10, 1),
    "bent": (13, 1),
    **dict.fromkeys(("hollow_key", "impact", "ratchet_tooth", "rope_clamp", "bolted_disc"), (16, 2)),
}
SINGULAR_CASES = 60


def main():
    warnings.filterwarnings("ignore", "A worker stopped")
    pool, cases, every = Parallel(-1), 0, []
    for model in sys.argv[1:] or FAMILIES:
        (count, further), first = FAMILIES[model], FIRST_SEEDS.get(model, FIRST_SEED)
        found = pool(delayed(true_over_reported)(model, first + seed, further) for seed in range(count))
        values = [ratio for ratios in found for ratio in ratios.values()]
        misses = (
            f"\n  seed {first + i}: {name} {x:.2f}" for i, each in enumerate(found) for name, x in each.items() if x > 1
        )
        within = sum(value <= 1 for value in values)
        print(f"{model:14} {sum(map(bool, found))} cases, {within} of {len(values)} quantities", *misses, flush=True)
        cases, every = cases + sum(map(bool, found)), every + values
    statuses = Counter(pool(delayed(singular_by_theory)(FIRST_SEED + seed) for seed in range(SINGULAR_CASES)))
    within = sum(value <= 1 for value in every)
    print(f"In {cases} cases, {within} of {len(every)} converged quantities lie within their error.")
    print(f"Of {SINGULAR_CASES} quantities that theory makes singular: {dict(statuses)}")
    return within >= 0.99 * len(every) and not statuses["converged"]


if __name__ == "__main__":
    sys.exit(not main())
