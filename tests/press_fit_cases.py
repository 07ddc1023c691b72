"""Variants of the reference press fit."""

from helpers import COOLING, PRESS_FIT

import jointlab

HEAT = PRESS_FIT | {"assembly": "heat"}
FLUSH = {"shaft.overhang": 0}


def run(changes=None):
    return jointlab.run(PRESS_FIT, changes)


def given(closed, open):
    return COOLING | {"joining.conductance": closed, "joining.gap_conductance": open}
