"""Solves every pair of each model's features, and seeded combinations of three or four, and puts them to the laws.

Each case is solved once by FE, and once more for one of the laws that compare two results. Every outcome is appended
to the journal as a line of JSON, and a later run goes on from there. Exits 1 if a chosen case fails, is refused
without a known reason, or breaks a law.
"""

import argparse
import json
import signal
import sys
import time
from collections import Counter
from pathlib import Path

from joblib import Parallel, delayed, parallel_config

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import combined_cases
import laws
import trials

import jointlab
from jointlab.fem.refinement import convergence

LARGER_COUNT = 300
WORKERS = 2


class TooSlow(BaseException):
    """No handler of the solver's may swallow it."""


def give_up(*_):
    raise TooSlow


def outcome_of(name, meshes, patience):
    convergence.MAX_LEVELS = meshes
    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(patience)
    combination, start = combined_cases.Combination.named(name), time.perf_counter()
    case = combination.case()
    outcome = {"name": name, "case": case, "refusal": None, "failure": None, "unconverged": [], "breaches": []}
    stage = "by formula"
    try:
        outcome["breaches"] += trials.by_formula(combination)

        stage = "by FE"
        result = jointlab.run(case)
        outcome["unconverged"] = [each for each in laws.names_in(result) if result[each].status == "unconverged"]
        outcome["breaches"] += laws.of_one_result(case, result)

        outcome["law"], compare = trials.comparison_in_turn(combination)
        stage = f"in the second run, for the law of the {outcome['law']}"
        outcome["breaches"] += compare(case, result, jointlab.run, combination.generator("laws"))
    except jointlab.InputError as error:
        outcome["refusal"] = f"{stage}: {error}"
    except TooSlow:
        outcome["failure"] = f"{stage}: given up after {patience} s"
    except Exception as error:  # a crash is a finding too, and must not end the other cases
        outcome["failure"] = f"{stage}: {type(error).__name__}: {error}"
    signal.alarm(0)
    outcome["breaches"] = list(dict.fromkeys(outcome["breaches"]))  # an FE result repeats the formula's
    return outcome | {"meshes": meshes, "seconds": round(time.perf_counter() - start, 1)}


def faults_of(outcome):
    """Each with its kind."""
    faults = [("breach", breach) for breach in outcome["breaches"]]
    if outcome["failure"]:
        faults.append(("failure", outcome["failure"]))
    if outcome["refusal"] and not combined_cases.Combination.named(outcome["name"]).reason_to_refuse:
        faults.append(("unexpected refusal", outcome["refusal"]))
    return faults


def read_journal(path):
    """Each case's latest outcome."""
    outcomes = {}
    for line in path.read_text("utf-8").splitlines() if path.exists() else ():
        try:
            outcome = json.loads(line)
        except json.JSONDecodeError:  # cut short by an interruption, so its case is solved again
            continue
        outcomes[outcome["name"]] = outcome
    return outcomes


def append(path, outcome):
    is_cut_short = path.exists() and path.read_bytes()[-1:] not in (b"", b"\n")
    with path.open("a", encoding="utf-8") as journal:
        journal.write("\n" * is_cut_short + json.dumps(outcome) + "\n")


def as_slice(text):
    if not 1 <= text.count(":") <= 2:
        raise argparse.ArgumentTypeError("write it as START:STOP or START:STOP:STEP")
    return slice(*(int(bound) if bound else None for bound in text.split(":")))


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("journal", type=Path)
    parser.add_argument("--only", choices=("pairs", "larger"))
    parser.add_argument("--matching", default="", help="only the cases with this in their names, as rings+torque")
    parser.add_argument("--slice", type=as_slice, default=slice(None), help="of the cases so chosen, as 0:50 or ::10")
    parser.add_argument("--redo-failures", action="store_true", help="solve only the cases with a fault in the journal")
    parser.add_argument("--workers", type=int, default=WORKERS)
    parser.add_argument("--meshes", type=int, default=3, help="at most; 2 is several times quicker, with wider errors")
    parser.add_argument("--patience", type=int, default=0, help="seconds after which a case counts as a failure")
    return parser.parse_args()


def chosen_names(arguments):
    pairs = combined_cases.pairs() if arguments.only != "larger" else ()
    larger = map(combined_cases.larger, range(LARGER_COUNT)) if arguments.only != "pairs" else ()
    return [each.name for each in (*pairs, *larger) if arguments.matching in each.name][arguments.slice]


def report(outcomes):
    counts = Counter(dict.fromkeys(("breach", "failure", "unexpected refusal"), 0))
    for outcome in outcomes:
        faults = faults_of(outcome)
        for kind, words in faults:
            print(f"{outcome['name']}: {kind}: {words}")
        counts.update({kind for kind, _ in faults})
        counts["expected refusal"] += bool(outcome["refusal"]) and "unexpected refusal" not in dict(faults)
        counts["quantity that has not converged"] += bool(outcome["unconverged"])
        if "law" in outcome:
            counts[f"second run, for the law of the {outcome['law']}"] += 1
    print(f"{len(outcomes)} cases took {sum(outcome['seconds'] for outcome in outcomes):.0f} s. Those with any:")
    for what, count in counts.items():
        print(f"  {count:4} {what}")


def main():
    arguments = parse_arguments()
    names, outcomes = chosen_names(arguments), read_journal(arguments.journal)
    if arguments.redo_failures:
        waiting = [name for name in names if name in outcomes and faults_of(outcomes[name])]
    else:
        waiting = [name for name in names if name not in outcomes]

    with parallel_config("loky", inner_max_num_threads=1):
        workers = Parallel(arguments.workers, batch_size=1, return_as="generator_unordered")
        for number, outcome in enumerate(
            workers(delayed(outcome_of)(name, arguments.meshes, arguments.patience) for name in waiting), start=1
        ):
            append(arguments.journal, outcome)
            outcomes[outcome["name"]] = outcome
            verdict = ", ".join(dict(faults_of(outcome))) or "sound"
            print(f"{number}/{len(waiting)} {outcome['name']}: {verdict}, {outcome['seconds']} s", flush=True)

    known = [outcomes[name] for name in names if name in outcomes]
    report(known)
    return any(map(faults_of, known))


if __name__ == "__main__":
    sys.exit(main())
