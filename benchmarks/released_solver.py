"""Solves cases for released.py, with whichever jointlab is on the path. So it uses only what every release has.

Standard input gives the cases as JSON, each under the name of the file that is to hold its outcome.
"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import jointlab


def solve(file, case):
    try:
        outcome = jointlab.run(case).to_dict()
        del outcome["curves"]  # large, and not compared
    except Exception as error:  # one case must not end the rest
        outcome = {"failure": f"{type(error).__name__}: {error}"}
    unfinished = Path(file).with_suffix(".part")  # an interrupted run must leave no half of an outcome in the cache
    unfinished.write_text(json.dumps(outcome), "utf-8")
    unfinished.replace(file)


if __name__ == "__main__":
    jobs, package = int(sys.argv[1]), Path(sys.argv[2])
    if not Path(jointlab.__file__).parent.samefile(package):
        sys.exit(f"jointlab was loaded from {jointlab.__file__}, and not from {package}")
    cases = json.load(sys.stdin)
    with ProcessPoolExecutor(jobs) as pool:
        list(pool.map(solve, cases, cases.values()))
