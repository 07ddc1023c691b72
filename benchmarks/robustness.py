"""Solves the seeded random cases in full, and counts what does not converge. Exits 1 if any case fails.

A solve fails unless its contact conditions and equilibrium hold, on every mesh and in every load step.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import random_cases

from jointlab.reading.cases import Source
from jointlab.studies.sweeps.batch import outcomes

COUNTS = {
    "press_fit": 200,
    "hollow_key": 50,
    "impact": 30,
    "ratchet_tooth": 30,
    "rope_clamp": 30,
    "bolted_disc": 30,
    "custom": 100,
    "rough": 500,
    "yielding": 100,
    "cooling": 30,
    "bent": 30,
}


def main():
    failed = 0
    for model in sys.argv[1:] or COUNTS:
        count = COUNTS[model]
        cases = [Source(getattr(random_cases, model)(np.random.default_rng(seed))).check() for seed in range(count)]
        tally = Counter()
        for seed, outcome in outcomes(cases):
            if isinstance(outcome, str) and outcome.startswith(("bodies.", "nothing holds the body")):
                tally["refused by name"] += 1
                continue
            if isinstance(outcome, str):
                failed += 1
                print(f"{model}, seed {seed}: {outcome}")
                continue
            every = outcome.quantities | outcome.details
            unsettled = [name for name, quantity in every.items() if quantity.status == "unconverged"]
            tally["solved"] += 1
            tally["every main quantity converged or singular"] += not outcome.quantities.keys() & unsettled
            tally["and every detail too"] += not unsettled
            tally.update(f"with {name} unconverged" for name in unsettled)
        print(f"{model}, {count} cases:", *(f"\n  {number:4} {what}" for what, number in tally.items()), flush=True)
    return failed


if __name__ == "__main__":
    sys.exit(main() > 0)
