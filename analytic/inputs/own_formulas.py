"""The user's own formulas for a built-in joint's quantities, over the keys of the case."""

from jointlab.analytic.errors import InputError
from jointlab.analytic.handbook import Handbook
from jointlab.analytic.inputs import Case, expressions, schema
from jointlab.analytic.inputs.dimensions import Measure


def apply(book: Handbook, case: Case) -> None:
    """Put the case's `formulas` in place of the handbook's values."""
    if not case.formulas:
        return
    keys = {name: key.unit for name, key in schema.dotted_keys(type(case)).items() if key.is_number}
    given = {name: value for name in keys if isinstance(value := schema.value_of(case, name), float | int)}
    names = {name: Measure.of(float(value), keys[name]) for name, value in given.items()}
    names |= {name: parameter.measure for name, parameter in getattr(case, "parameters", {}).items()}
    for name, text in case.formulas.items():
        if name not in book.units:
            raise InputError(f"formulas.{name}: this case has no such quantity; {schema.suggestion(name, book.units)}")
        unit = getattr(book.units[name], "measure", None) or Measure.of(1, book.units[name])
        try:
            book.add(name, expressions.evaluate(text, names, unit, book.units[name]), book.units[name])
        except InputError as error:
            missing = str(error).partition(" ")[0]
            problem = f"{missing} has no value in this case, or a range; give it one" if missing in keys else error
            raise InputError(f"formulas.{name} = {text[:80]!r}: {problem}") from None
        book.notes.append(
            f"The formula for {name} is your own, {text}. Other quantities and the checks keep the handbook's."
        )
