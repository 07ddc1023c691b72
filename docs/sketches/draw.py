"""Draws the sketch of each example into this folder, and the gallery's stress fields. `make results` runs it."""

import tomllib
from pathlib import Path

import jointlab
from jointlab.api import gallery
from jointlab.reading.cases import Source
from jointlab.showing.scenes import scenes
from jointlab.showing.section_views import section
from jointlab.showing.sketches import sketch_png
from jointlab.showing.stills import painted
from jointlab.studies.compare import analyse
from jointlab.studies.registry import BUILT_IN, joint_named

HERE = Path(__file__).parent
for example in [*BUILT_IN[:-1], *(f"custom/{name}" for name in gallery())]:
    case, name = Source(tomllib.loads(jointlab.example(example))).check(), Path(example).name
    (HERE / f"{name}.png").write_bytes(sketch_png(joint_named(case.model).drawn(case)))
    if case.model == "custom":
        (HERE / f"{name}-stress.png").write_bytes(painted([section(scenes(analyse(case))[0])])[0])
