"""The joint that docs/adding_a_joint.md shows is built, installed and run."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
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


@pytest.mark.evidence
def test_a_package_rebuilds_the_rope_clamp(tmp_path):
    """The paper's tilt by formula, and an independent model's in 3D, with a rough seat and with a bonded one."""
    shutil.copy(Path(__file__).with_name("rope_clamp_plugin.py"), tmp_path)
    (record := tmp_path / "clamp-1.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: clamp\nVersion: 1\n")
    (record / "entry_points.txt").write_text("[jointlab.joints]\nclamp = rope_clamp_plugin:JOINT\n")
    installed = {"env": os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), os.getenv("PYTHONPATH", "")])}}
    (case := tmp_path / "clamp.toml").write_text(cli("example", "clamp", **installed).stdout)
    rough = json.loads(cli("run", case, "--json", **installed).stdout)
    bonded = json.loads(cli("run", case, "--json", "--set", "roughness=0", **installed).stdout)
    tilt = rough["quantities"]["tilt"]
    assert (tilt["status"], tilt["formula"]) == ("converged", approx(3.316e-4, rel=0.002))
    assert (tilt["fe"], bonded["quantities"]["tilt"]["fe"]) == approx((5.35e-4, 1.71e-4), rel=0.02)
    assert rough["details"]["sway"]["fe"] == approx(12 * tilt["fe"], rel=1e-3)
