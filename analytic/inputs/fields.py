"""The fields that can be read from a solution, and the ways to take one number from a field."""

from typing import Literal, get_args

StressName = Literal[
    "stress_xx", "stress_yy", "stress_zz", "stress_xy", "von_mises", "principal", "least_principal", "shear"
]
FieldName = Literal[
    "ux", "uy", StressName, "plastic_strain", "temperature", "pressure", "slip", "reaction_x", "reaction_y"
]
Take = Literal["max", "min", "mean", "total", "value"]

STRESSES: tuple[str, ...] = get_args(StressName)
OF_CONTACT = ("pressure", "slip")
REACTIONS = ("reaction_x", "reaction_y")


def unit_of(field: str, take: str) -> str:
    if field in ("plastic_strain", "temperature"):
        return "°C" if field == "temperature" else ""
    return "N" if take == "total" else "MPa" if field in (*STRESSES, "pressure") else "mm"
