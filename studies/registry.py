"""The joints by name: ours, and those that other packages add. Each is imported on first use."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs.schema import suggestion
from jointlab.studies.joint import Joint

GROUP = "jointlab.joints"
BUILT_IN = ("press_fit", "hollow_key", "impact", "ratchet_tooth", "rope_clamp", "bolted_disc", "custom")


@cache
def _added() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=GROUP) if entry.name not in BUILT_IN}


def names() -> list[str]:
    return [*BUILT_IN, *sorted(_added())]


def spelt(name: Any) -> str:
    """A joint's name, from the ways in which people type it."""
    word = str(name).strip().lower().replace("-", "_").replace(" ", "_")
    if word not in BUILT_IN and word not in _added():
        raise InputError(f"model = {str(name)[:80]!r}: unknown; {suggestion(word, names())}")
    return word


@cache
def joint_named(name: str) -> Joint[Any]:
    entry = (
        EntryPoint(name, f"jointlab.studies.joints.{name}:JOINT", GROUP) if name in BUILT_IN else _added()[spelt(name)]
    )
    try:
        joint = entry.load()
        if not isinstance(joint, Joint):
            raise TypeError("it is not a Joint")
    except Exception as error:  # whatever another package's import raises
        if name in BUILT_IN:
            raise
        raise InputError(
            f"model = {name!r}: {entry.value} cannot be loaded ({error}); mend or remove its package"
        ) from None
    return joint
