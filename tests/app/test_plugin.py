"""The joint that docs/adding_a_joint.md shows is built, installed and run."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from helpers import cli
from pytest import approx

PAGE = Path(__file__).parents[2] / "docs/adding_a_joint.md"


def test_another_package_adds_a_joint(tmp_path):
    (source := tmp_path / "source").mkdir()
    for block in re.findall(r"```\w+\n(# \S+\.(?:py|toml)\n.*?)```", PAGE.read_text("utf-8"), re.DOTALL):
        (source / block.split()[1]).write_text(block, "utf-8")
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", tmp_path / "site"]
    subprocess.run([sys.executable, "-m", "pip", *install, source], check=True)
    installed = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}

    assert "Thick pipe" in cli("example", **installed).stdout
    (tmp_path / "pipe.toml").write_text(cli("example", "pipe", **installed).stdout)
    done = cli("run", tmp_path / "pipe.toml", "--set", "pressure=600 bar", "--json", "--out", tmp_path, **installed)
    hoop = json.loads(done.stdout)["quantities"]["hoop_stress"]
    assert (hoop["formula"], hoop["fe"]) == approx((60, 100), rel=0.002)  # Barlow, and Lamé
    assert "unknown" in cli("run", tmp_path / "pipe.toml").stderr
