"""What a custom model reads from its solution."""

from typing import Annotated, Self

from pydantic import BeforeValidator, InstanceOf, PlainSerializer, model_validator

from jointlab.analytic.inputs import Expression, FindleyK, Length, Table, fields
from jointlab.analytic.inputs.dimensions import Measure, UnitName
from jointlab.analytic.joints.custom.bodies import Places, Point
from jointlab.analytic.joints.custom.conditions import Degrees, StepNumber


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
    along: tuple[Point, Point] | None = None
    depth: Length | None = None
    mean_depth: Length | None = None
    angle: Degrees | None = None
    k: FindleyK | None = None
    step: StepNumber | None = None

    @model_validator(mode="after")
    def _check_the_field(self) -> Self:
        field, take = self.field, self.take
        self.require(field not in fields.FORCES or take == "total", "take", f'{field} has only a "total"')
        has_total = field in (*fields.FORCES, *fields.STRESSES, "pressure") and field != "findley"
        self.require(has_total or take != "total", "take", f'{field} has no total; take its "mean"')
        self.require(take not in fields.WIDTHS or field == "pressure", "take", 'needs field = "pressure"')
        self.require(self.k is None or field == "findley", "k", 'goes with field = "findley"')
        self.require(self.angle is None or field not in fields.FORCES, "angle", "a force is that of the whole circle")
        own = fields.unit_of(field, take)
        self.require(field != "temperature" or self.unit in ("°C", "degC"), "unit", 'a temperature is in "°C"')
        fits = self.unit.measure.dimension == Measure.of(1, own).dimension
        self.require(fits, "unit", f"has the wrong dimension for the {take} of {field}; give {own} or a like unit")
        return self

    @model_validator(mode="after")
    def _check_the_place(self) -> Self:
        take, is_stress = self.take, self.field in fields.STRESSES
        self.require((self.at is not None) == (take == "value"), "at", 'goes with take = "value"; give both or neither')
        if take in fields.LINEARISED:
            self.require(self.along is not None, "along", f"missing; the {take} stress needs a line through the wall")
            self.require(is_stress and self.field != "findley", "field", f"only a stress has a {take} part")
        if self.along is not None:
            self.require(
                take in ("max", "min", "mean", *fields.LINEARISED),
                "take",
                "a line has a max, a min, a mean or a linearised stress",
            )
            self.require(self.field not in fields.OF_CONTACT, "along", "a contact has its own curve; remove the line")
            self.require(self.along[0] != self.along[1], "along", "its two ends are one point; move one")
        for key in (key for key in ("depth", "mean_depth") if getattr(self, key)):
            self.require(
                take == "max" and is_stress and not self.along, key, 'goes with take = "max" of a stress, and no line'
            )
        self.require(not (self.depth and self.mean_depth), "mean_depth", "excludes depth; give each its own quantity")
        return self
