"""How often the true error lies within the reported one. Exits 1 below 99 %, or if a singular quantity converges."""

import signal
import sys
import warnings
from collections import Counter
from pathlib import Path

from combinations import TooSlow, give_up
from joblib import Parallel, delayed

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from true_errors import NotCounted, singular_by_theory, true_over_reported

# These seeds played no part in choosing the estimator.
FIRST_SEED = 50_000
# By family: how many cases, and by how many further refinements the truth is found if they are not too slow.
FAMILIES = {
    "notched": (75, 2),
    "combined_custom": (55, 2),
    "combined_press_fit": (110, 2),
    "press_fit": (15, 2),
    "rough": (15, 2),
    "custom": (30, 2),
    "yielding": (6, 1),
    "cooling": (6, 1),
    "bent": (8, 1),
    **dict.fromkeys(("hollow_key", "impact", "ratchet_tooth", "rope_clamp", "bolted_disc"), (8, 2)),
}
SINGULAR_CASES = 60
PATIENCE = 30  # s. A case that takes longer, with its finer meshes, is not counted


def within_patience(family, seed, further):
    """The ratios, and why there are none."""
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(PATIENCE)
    try:
        return true_over_reported(family, seed, further), ""
    except NotCounted as reason:
        return {}, str(reason)
    except TooSlow:
        return {}, f"over {PATIENCE} s"
    finally:
        signal.alarm(0)


def main():
    warnings.filterwarnings("ignore", "A worker stopped")
    pool, cases, every = Parallel(-1, batch_size=1), 0, []
    for family in sys.argv[1:] or FAMILIES:
        count, further = FAMILIES[family]
        seeds = range(FIRST_SEED, FIRST_SEED + count)
        found, reasons = zip(*pool(delayed(within_patience)(family, seed, further) for seed in seeds), strict=True)
        values = [ratio for ratios in found for ratio in ratios.values()]
        within, counted = sum(value <= 1 for value in values), sum(map(bool, found))
        print(f"{family:20} {counted} of {count} cases, {within} of {len(values)} quantities", flush=True)
        for seed, ratios, reason in zip(seeds, found, reasons, strict=True):
            if reason:
                print(f"  seed {seed} is not counted: {reason}", flush=True)
            for name in (name for name, ratio in ratios.items() if ratio > 1):
                print(f"  seed {seed}: {name} {ratios[name]:.2f}", flush=True)
        cases, every = cases + counted, every + values
    statuses = Counter(pool(delayed(singular_by_theory)(FIRST_SEED + seed) for seed in range(SINGULAR_CASES)))
    within = sum(value <= 1 for value in every)
    print(f"In {cases} cases, {within} of {len(every)} converged quantities lie within their error.")
    print(f"Of {SINGULAR_CASES} quantities that theory makes singular: {dict(statuses)}")
    return within >= 0.99 * len(every) and not statuses["converged"]


if __name__ == "__main__":
    sys.exit(not main())
