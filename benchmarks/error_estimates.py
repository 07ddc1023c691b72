"""How often the true error lies within the reported one. Exits 1 below 95 %, or if a singular quantity converges."""

import sys
import warnings
from collections import Counter
from pathlib import Path

from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from true_errors import singular_by_theory, true_over_reported

# These seeds played no part in choosing the estimator.
FIRST_SEED = 2000
COUNTS = {"press_fit": 45, "hollow_key": 15, "impact": 15, "ratchet_tooth": 15, "rope_clamp": 15, "bolted_disc": 15}
SINGULAR_CASES = 60


def main():
    warnings.filterwarnings("ignore", "A worker stopped")
    pool, cases, covered = Parallel(-1), 0, 0
    for model, count in COUNTS.items():
        found = pool(delayed(true_over_reported)(model, FIRST_SEED + seed, 3) for seed in range(count))
        found = [ratios for ratios in found if ratios]
        values = [ratio for ratios in found for ratio in ratios.values()]
        whole = sum(max(ratios.values()) <= 1 for ratios in found)
        print(
            f"{model:14} cases {whole}/{len(found)}, quantities {sum(v <= 1 for v in values)}/{len(values)}, "
            f"worst true/reported {max(values):.2f}",
            *(f"\n  {name} {ratio:.2f}" for ratios in found for name, ratio in ratios.items() if ratio > 1),
            flush=True,
        )
        cases, covered = cases + len(found), covered + whole
    statuses = Counter(pool(delayed(singular_by_theory)(FIRST_SEED + seed) for seed in range(SINGULAR_CASES)))
    print(f"Every converged quantity is within its error in {covered} of {cases} cases.")
    print(f"Of {SINGULAR_CASES} quantities that theory makes singular: {dict(statuses)}")
    return covered >= 0.95 * cases and not statuses["converged"]


if __name__ == "__main__":
    sys.exit(not main())
