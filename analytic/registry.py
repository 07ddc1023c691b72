"""The one list of joints. A joint's modules carry its name in every layer."""

from importlib import import_module
from types import ModuleType
from typing import Literal

JOINTS = {
    "press_fit": "Shaft-hub press fit",
    "hollow_key": "Key with hollow ends",
    "impact": "Hertz impact",
    "ratchet_tooth": "Ratchet tooth",
    "rope_clamp": "Rope clamp",
    "bolted_disc": "Bolted coupling disc",
}


def module_of(joint: str, layer: Literal["analytic", "meshes", "fem", "studies"]) -> ModuleType:
    """Import one layer of a joint on first use, so that formulas never load the solver."""
    return import_module(f"jointlab.{layer}.joints.{joint}")
