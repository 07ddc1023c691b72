"""The keys of a custom model: an assembly written as a case file, with the user's own formulas."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, InstanceOf, PlainSerializer, model_validator

from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import Handbook
from jointlab.analytic.inputs import (
    Case,
    Conductance,
    Expression,
    FilePath,
    Friction,
    FrozenDict,
    Length,
    LengthOrZero,
    Named,
    OneOrMore,
    OneOrSeveral,
    Real,
    SignedLength,
    Speed,
    Table,
    Temperature,
    Unit,
    expressions,
    fields,
)
from jointlab.analytic.inputs.dimensions import NONE, Measure, Parameter, UnitName
from jointlab.analytic.inputs.materials import Material

MAX_BODIES, MAX_STEPS, MAX_POINTS = 12, 20, 500
Point = tuple[SignedLength, SignedLength]
Places = Annotated[tuple[str, ...], OneOrMore(), Field(min_length=1)]
StepNumber = Annotated[int, Unit(""), Field(ge=1, le=MAX_STEPS)]
Steps = Annotated[tuple[StepNumber, ...], OneOrMore(), Field(min_length=1)]
SignedForce = Annotated[float, Unit("N"), Field(ge=-1e12, le=1e12)]


class Vertex(Table):
    """`edge` names the side that starts here, and `centre` makes it an arc. `corner` names the fillet."""

    at: Point
    edge: str | None = None
    centre: Point | None = None
    fillet: LengthOrZero = 0
    corner: str | None = None


Outline = Annotated[tuple[Vertex, ...], Field(min_length=1, max_length=MAX_POINTS)]


class Rounding(Table):
    """A fillet on the corner of a drawing or a mesh that lies nearest to a point."""

    near: Point
    fillet: LengthOrZero
    corner: str | None = None


class Body(Material):
    outline: Outline | None = None
    drawing: Annotated[str, FilePath()] | None = None
    mesh: Annotated[str, FilePath()] | None = None
    holes: Annotated[tuple[Outline, ...], Field(max_length=100)] = ()
    edges: Named[OneOrSeveral[Point]] = FrozenDict()  # names for the edges nearest to these points
    corners: Annotated[tuple[Rounding, ...], Field(max_length=MAX_POINTS)] = ()
    # Which shape of a file is meant, and how long its unit is.
    layers: Places | None = None
    inside: Point | None = None
    group: str | None = None
    scale: Length | None = None
    # Where its axis of revolution or of extrusion lies, and which of its points is the model's (0, 0).
    axis: Literal["x", "y", "z"] | None = None
    origin: Point | None = None
    keep_chords: bool | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("outline", "drawing", "mesh")
        for key, needs in {
            "layers": self.drawing,
            "keep_chords": self.drawing,
            "group": self.mesh,
            **dict.fromkeys(("inside", "scale", "axis", "origin"), not self.outline),
        }.items():
            self.require(
                getattr(self, key) is None or bool(needs), key, "does not apply to this kind of body; remove it"
            )
        return self


class Support(Table):
    on: Places
    fix: Literal["x", "y", "all"]
    by: Annotated[tuple[SignedLength, ...], OneOrMore()] | None = None
    guided: bool = False
    steps: Steps | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        wanted, mend = (2, "give [x, y]") if self.fix == "all" else (1, "give one number")
        self.require(self.by is None or len(self.by) == wanted, "by", f'for fix = "{self.fix}", {mend}')
        self.require(self.steps is None or self.by is not None, "steps", "a support always holds; steps are for `by`")
        self.require(
            not self.guided or (self.fix != "all" and self.by is None), "guided", "needs fix x or y, and no `by`"
        )
        return self


class Load(Table):
    on: Places
    pressure: Annotated[float, Unit("MPa"), Field(ge=-1e5, le=1e5)] | None = None
    force: tuple[SignedForce, SignedForce] | None = None
    torque: Annotated[float, Unit("N·m"), Field(ge=-1e12, le=1e12)] | None = None
    speed: Speed | None = None
    heating: Expression | None = None
    temperature: Temperature | None = None
    steps: Steps | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require_one_of("pressure", "force", "torque", "speed", "heating", "temperature")
        return self


class Contact(Table):
    between: tuple[Places, Places]
    overlap: SignedLength = 0
    friction: Friction = 0
    bonded: bool = False
    conductance: Conductance | None = None
    gap_conductance: Conductance | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require(not (self.bonded and self.friction), "friction", "a bond never slips; keep it or `bonded`")
        return self


class Quantity(Table):
    # The oldest pydantic that we allow misreads the signatures of `UnitName.of` and `str`.
    unit: Annotated[
        InstanceOf[UnitName], BeforeValidator(lambda word: UnitName.of(word)), PlainSerializer(lambda unit: str(unit))
    ]
    formula: Expression | None = None
    field: fields.FieldName
    take: fields.Take
    on: Places
    at: Point | None = None
    step: StepNumber | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.require(
            (self.at is not None) == (self.take == "value"), "at", 'goes with take = "value"; give both or neither'
        )
        self.require(
            self.field not in fields.REACTIONS or self.take == "total", "take", 'a reaction has only a "total"'
        )
        has_total = self.field in (*fields.REACTIONS, *fields.STRESSES, "pressure")
        self.require(has_total or self.take != "total", "take", f'{self.field} has no total; take its "mean"')
        own = fields.unit_of(self.field, self.take)
        self.require(self.field != "temperature" or self.unit in ("°C", "degC"), "unit", 'a temperature is in "°C"')
        fits = self.unit.measure.dimension == Measure.of(1, own).dimension
        self.require(
            fits, "unit", f"has the wrong dimension for the {self.take} of {self.field}; give {own} or a like unit"
        )
        return self


class Custom(Case):
    model: Literal["custom"] = "custom"
    title: Annotated[str, Field(max_length=200)] | None = None
    kind: Literal["plane_stress", "plane_strain", "axisymmetric"]
    thickness: Length | None = None
    parameters: Named[Annotated[InstanceOf[Parameter], PlainSerializer(Parameter.written)]] = FrozenDict()
    bodies: Annotated[Named[Body], Field(min_length=1, max_length=MAX_BODIES)]
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    contacts: tuple[Contact, ...] = ()
    quantities: Annotated[Named[Quantity], Field(min_length=1, max_length=50)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        revolved = self.is_revolved
        self.require(not (revolved and self.thickness), "thickness", "a solid of revolution has none; remove it")
        for table, pattern in (("bodies", r"[^\W\d][\w-]{0,39}"), ("quantities", r"[^\W\d]\w{0,59}")):
            for name in getattr(self, table):
                if not re.fullmatch(pattern, name):
                    raise InputError(
                        f"{table}.{name[:60]!r}: a name is a short word of letters, digits and _; rename it"
                    )
        for index, load in enumerate(self.loads, start=1):
            if load.torque is not None and not revolved:
                raise InputError(f'loads[{index}].torque: needs kind = "axisymmetric"; use a pair of forces')
            if load.heating is not None:
                with _blaming(f"loads[{index}].heating", load.heating):
                    if {"x", "y"} & set(self.parameters):
                        raise InputError("x and y are the coordinates here; rename the parameter")
        for name, quantity in self.quantities.items():
            if (quantity.step or 1) > self.step_count:
                raise InputError(f"quantities.{name}.step = {quantity.step}: the last step is {self.step_count}")
        for name, body in self.bodies.items() if self.conducts else ():
            for key in ("conductivity", "expansion"):
                if getattr(body, key) is None and not body.constant(key):
                    raise InputError(f"bodies.{name}.{key}: missing; a load's temperature needs it")
        if self.conducts and any(load.heating for load in self.loads):
            raise InputError("loads: `heating` gives the temperature that `temperature` would solve for; keep one kind")
        is_loaded = self.loads or any(s.by for s in self.supports) or self.contacts
        self.require(bool(is_loaded), "loads", "missing; add [[loads]], an overlap or a support's `by`")
        return self

    @property
    def is_revolved(self) -> bool:
        return self.kind == "axisymmetric"

    @property
    def names(self) -> dict[str, Measure]:
        return {name: parameter.measure for name, parameter in self.parameters.items()}

    @property
    def conducts(self) -> bool:
        return any(load.temperature is not None for load in self.loads)

    @property
    def step_count(self) -> int:
        acting: list[Load | Support] = [*self.loads, *self.supports]
        return max((step for each in acting for step in each.steps or ()), default=1)


@contextmanager
def _blaming(key: str, text: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{key} = {text[:80]!r}: {error}") from None


class Warming(Table):
    """A rise in temperature as a function of x and y."""

    key: str
    text: str
    names: tuple[tuple[str, InstanceOf[Measure]], ...]

    def __call__(self, x: Real, y: Real) -> Real:
        names = dict(self.names) | {"x": Measure.of(x, "mm"), "y": Measure.of(y, "mm")}
        with _blaming(self.key, self.text):
            is_plain = expressions.measure(self.text, names, Measure.of(1, "K")).dimension == NONE  # as 100*x/R
            unit = "" if is_plain else "K"
            return expressions.evaluate(self.text, names, Measure.of(1, unit), unit) + 0 * x


def evaluate(case: Custom) -> Handbook:
    book = Handbook()
    for name, quantity in case.quantities.items():
        book.units[name] = quantity.unit
        if quantity.formula is not None:
            with _blaming(f"quantities.{name}.formula", quantity.formula):
                book.add(
                    name,
                    expressions.evaluate(quantity.formula, case.names, quantity.unit.measure, quantity.unit),
                    quantity.unit,
                )
    return book
