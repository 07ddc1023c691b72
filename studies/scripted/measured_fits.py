"""The press-fit paper's eight measurements, and whether errors in the interference explain them."""

import numpy as np

from jointlab.analytic import lame
from jointlab.analytic.inputs.schema import Key, variant
from jointlab.studies.measurements.calibration import Group, calibrate
from jointlab.studies.measurements.specimen import Specimen
from jointlab.studies.scripted.page import Table
from jointlab.studies.scripted.specimens import MEASUREMENTS, PRESS_FIT, Measurement, cooled

CLAIM = (1.2, 1.3)
GAUGING = 3  # µm: the standard deviation assumed for a difference of two measured diameters


def friction_of(m: Measurement) -> float:
    """As printed for heat. The press rows repeat the heat rows, so theirs is worked out again by eq. 8."""
    if m.assembly == "heat":
        return m.friction
    return round(lame.friction_from_slip(1000 * m.slip_force, m.lame, PRESS_FIT.diameter, PRESS_FIT.length), 3)


def groups(fe: bool = True) -> dict[str, Group]:
    specimens = []
    for row, m in enumerate(MEASUREMENTS, start=1):
        case = variant(
            PRESS_FIT, {"assembly": m.assembly, "friction": friction_of(m), "interference": m.interference / 1000}
        )
        case = cooled(case) if m.assembly == "heat" else case
        specimens.append(
            Specimen(row, m.assembly, case, {"mid_pressure": m.pressure}, {"interference": GAUGING / 1000})
        )
    schema = {"interference": Key(float, "mm")} if fe else {}
    return {group.label: group for group in calibrate(specimens, ["interference"], fe, CLAIM, schema).groups}


def heat_over_press() -> list[float]:
    """For each interference."""
    pressures = np.reshape([m.pressure for m in MEASUREMENTS], (2, -1))
    return (pressures[0] / pressures[1]).tolist()


def specimen_rows(found: dict[str, Group]) -> list[dict]:
    observations = [observation for group in found.values() for observation in group.data]
    return [
        {
            "assembly": m.assembly,
            "interference [µm]": m.interference,
            "friction": friction_of(m),
            "measured [MPa]": m.pressure,
            "FE [MPa]": o.fe,
            "error that would explain it [µm]": round((m.pressure / (o.fe or 1) - 1) * m.interference, 1),
            f"beyond ±{GAUGING} µm at 95 %": "yes" if o.validation and o.validation.exceeds else "no",
        }
        for m, o in zip(MEASUREMENTS, observations, strict=True)
    ]


def statistics(found: dict[str, Group]) -> Table:
    rows = [
        {"assembly": label, "measured over": source, "mean": stats.mean}
        | dict(zip(("95 % from", "to"), stats.interval or (), strict=True))
        for label, group in found.items()
        for source, stats in (("Lamé", group.formula), ("FE at mid-length", group.fe))
        if stats
    ]
    return Table("statistics", rows)
