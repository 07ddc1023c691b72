"""Custom models of a collar and of a bar in fatigue, and what theory says of them."""

from helpers import body, custom, quantity, rectangle_outline

LAME = 57.23


def collar(overhang=0, loads=(), contact=None, more=None, **quantities):
    bodies = {
        "shaft": body(rectangle_outline(0, 24.5, -overhang, 48 + overhang)),
        "hub": body(rectangle_outline(24.5, 42.5, 0, 48)),
    }
    contacts = [{"between": ["hub.left", "shaft.right"], "overlap": 0.02, "friction": 0.15, **(contact or {})}]
    quantities = quantities or {"p": quantity("pressure", "mean", "hub.left")}
    return custom("axisymmetric", bodies, {"shaft.bottom": "y"}, list(loads), contacts, more, **quantities)


def kirsch(radius, depth):
    """The stresses along the load and across it, beneath the hole's side."""
    x = (radius / (radius + depth)) ** 2
    return 1 + x / 2 + 1.5 * x**2, 1.5 * (x - x**2)


def bar(radius, load, holes=(), kind="axisymmetric", **material):
    own = {"yield_strength": 400, "fatigue_limit": 200, "critical_distance": 0.4, "findley_k": 0.3} | material
    bodies = {"b": body(rectangle_outline(0, radius, 0, 6 * radius), holes=list(holes), **own)}
    supports = {"b.bottom": "all"} if "torque" in load else {"b.bottom": "y", "b.left": "x"}
    case = custom(kind, bodies, supports, [{"on": "b.top", "ratio": -1} | load], more={"tolerance": 0.02})
    return case | {"quantities": {"stretch": quantity("uy", "mean", "b.top", "mm")}}
