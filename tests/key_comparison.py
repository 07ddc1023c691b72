"""The key in 3D: its cases, and one of them by jointlab and by CalculiX on one mesh."""

from dataclasses import replace

import calculix_output as ccx
import numpy as np
from helpers import KEY_IN_3D

import jointlab
from jointlab.fem.joints import keyed_shaft
from jointlab.fem.joints.hollow_key import LEVELS_TOO_FINE
from jointlab.fem.solid import engine
from jointlab.reading.cases import Source

# A short key keeps CalculiX quick, and a light torque keeps its sliding contact as linear as ours.
SHORT = Source(KEY_IN_3D).changed({"wall": None, "key_length": 28, "torque": 20})


def case_with(changes):
    return Source(KEY_IN_3D).changed(changes).check()


def with_calculix(folder, level, seconds):
    """By name: our value and theirs. Their displacements pass through our own reading."""
    case, deck = SHORT.check(), jointlab.export(SHORT.data, folder, level=level)
    ours = next(engine.solve(keyed_shaft.solids(case, level - LEVELS_TOO_FINE)[-1:]))
    ccx.solve(deck, threads=2, seconds=seconds)
    moved, fields = ccx.nodal(deck, "DISP")[1], {}
    for name, field in ours.fields.items():
        used, cells = np.unique(field.mesh.cells[:, :15]), field.mesh.cells
        displacement = 0 * field.displacement
        displacement[used], moved = moved[: len(used)], moved[len(used) :]
        for side in range(3):  # the centre of an eight-node face
            corners = cells[:, [side, (side + 1) % 3, side + 6, (side + 1) % 3 + 6]]
            middles = cells[:, [side + 3, side + 9, side + 12, (side + 1) % 3 + 12]]
            displacement[cells[:, 15 + side]] = displacement[middles].sum(1) / 2 - displacement[corners].sum(1) / 4
        fields[name] = replace(field, displacement=displacement)
    theirs, forces = replace(ours, fields=fields), ccx.normal_forces(deck)[-5:]
    return {
        "turn": (keyed_shaft.turn(case, ours), keyed_shaft.turn(case, theirs)),
        "tipping": (keyed_shaft.tipping(ours), keyed_shaft.tipping(theirs)),
        "force on the shaft's flank": (ours.forces[0][0].sum(), forces[0]),
        "force on the hub's flank": (ours.forces[1][0].sum(), forces[1]),
    }
