"""How long each pair of the press fit's features takes, in runs, and how many leave a quantity unconverged.

Each is a whole process, at a tolerance of 3 %. Run it on an idle machine: `make benchmark`. Exits 1 on a missed target.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from race import HEAT, process
from targets import Targets

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import combined_cases

# A machine's speed drifts, so a run is timed anew after so many pairs, and the median of the last few counts.
PAIRS_BETWEEN_RUNS, RUNS_IN_THE_MEDIAN = 6, 5


def solved(folder, case):
    """The seconds that it took, and the names of what has not converged."""
    start = time.perf_counter()
    result, _ = process(folder, case)
    taken = time.perf_counter() - start
    every = result["quantities"] | result["details"]
    return taken, [name for name, quantity in every.items() if quantity["status"] == "unconverged"]


def main(folder, matching=""):
    pairs = [pair for pair in combined_cases.pairs() if pair.model == "press_fit" and not pair.reason_to_refuse]
    runs, costs, unsettled = [solved(folder, HEAT)[0] for _ in range(RUNS_IN_THE_MEDIAN)], [], 0
    for number, pair in enumerate(each for each in pairs if matching in each.name):
        if not number % PAIRS_BETWEEN_RUNS:
            runs.append(solved(folder, HEAT)[0])
        taken, unconverged = solved(folder, pair.case())
        costs.append(taken / np.median(runs[-RUNS_IN_THE_MEDIAN:]))
        unsettled += bool(unconverged)
        print(f"{costs[-1]:5.1f} runs  {pair.name}", *unconverged, flush=True)

    print(f"{len(costs)} pairs. A run took {np.median(runs):.2f} s, and the median pair {np.median(costs):.1f} runs.")
    targets = Targets()
    targets.at_most("Nine in ten pairs, in runs", np.quantile(costs, 0.9), 6)
    targets.at_most("The slowest pair, in runs", max(costs), 20)
    targets.at_most(f"Pairs with an unconverged quantity, {unsettled}, in %", 100 * unsettled / len(costs), 8)
    return targets.are_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch), *sys.argv[1:]))
