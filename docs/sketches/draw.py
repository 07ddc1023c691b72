"""Draws the sketch of each model's example into this folder. `make results` runs it."""

import tomllib
from pathlib import Path

import jointlab
from jointlab.analytic.registry import module_of
from jointlab.reading.cases import Source
from jointlab.showing.plots import sketch_png

for model in jointlab.models():
    case = Source(tomllib.loads(jointlab.example(model))).check()
    Path(__file__).with_name(f"{model}.png").write_bytes(sketch_png(module_of(model, "meshes").sketch(case)))
