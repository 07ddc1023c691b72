"""The rope clamp as another package would write it, with nothing but `jointlab.extend`."""

import math

from jointlab import extend as jl


class Clamp(jl.Case):
    model: str = "clamp"
    pin: jl.Length
    bushing: jl.Length
    arm: jl.Length
    flange: jl.Length
    thickness: jl.Length
    pull: jl.Newtons
    preload: jl.Newtons
    roughness: jl.LengthOrZero
    material: jl.Material


def layer(case):
    """Its closure under the preload, by Levina and Reshetov's law, and that pressure."""
    pressure = 4 * case.preload / (math.pi * (case.bushing**2 - case.pin**2))
    return case.roughness * 10 * case.bushing * math.sqrt(pressure / case.material.E), pressure


def formulas(case):
    book, (closure, pressure) = jl.Handbook(), layer(case)
    inertia = math.pi / 64 * (case.bushing**4 - case.pin**4)
    book.add("tilt", closure / (2 * pressure) * case.pull * case.arm / inertia, "rad")
    return book


def assembly(case):
    bore, outer, rim, bottom = case.pin / 2, case.bushing / 2, case.flange / 2, -case.thickness
    bushing = jl.Pen(bore, 0).to(outer, 0, "seat").to(outer, case.arm).to(bore, case.arm, "top").close()
    flange = jl.Pen(bore, bottom).to(outer, bottom, "nut").to(rim, bottom).to(rim, 0, "rim")
    outlines = {"bushing": bushing, "flange": flange.to(outer, 0).to(bore, 0, "seat").close()}
    seat = {"friction": 1, "rough": jl.Rough(*layer(case))} if case.roughness else {"bonded": True}
    tight = jl.Force("bushing.top", (0, -1), size=case.preload), jl.Force("flange.nut", (0, 1), size=case.preload)
    return jl.Assembly(
        jl.AXISYMMETRIC,
        parts=tuple(jl.Part(name, jl.Region(name, (outline,)), case.material) for name, outline in outlines.items()),
        supports=(jl.Support("flange.rim"),),
        interfaces=(jl.Interface("bushing.seat", "flange.seat", **seat),),
        steps=(
            jl.Step(tight, increments=1),
            jl.Step((*tight, jl.SideForce("bushing.top", size=case.pull)), increments=1),
        ),
        probes=(jl.StateProbe("tilt", "rad", lambda state: state.travel(jl.Tilting("bushing.top"))),),
    )


def lives(case):
    return jl.Life.of(assembly(case), jl.Derived("sway", "mm", ("tilt",), lambda tilt: case.arm * tilt.value))


EXAMPLE = """model = "clamp"
pin = 12
bushing = 24
arm = 12
flange = 72
thickness = 16
pull = 2988
preload = 11952
roughness = "3.2 um"
material = { E = 210000, nu = 0.3 }
"""
JOINT = jl.Joint("A rope clamp again", Clamp, formulas, assembly, lives, example=EXAMPLE)
