"""Solves each model's example, and reads every further one, with the jointlab that is installed."""

import tomllib

import jointlab
from jointlab.api import examples

for name in examples():
    result = jointlab.run(tomllib.loads(jointlab.example(name)), fe=name in jointlab.models())
    if result.refinement and not any(each.status == "converged" for each in result.quantities.values()):
        raise SystemExit(f"{name}: nothing converged")
