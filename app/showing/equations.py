"""Formulas as MathML, which browsers typeset without a library. They are parsed for their shape, and never run."""

import ast
import re
from collections.abc import Mapping
from html import escape

from jointlab.analytic.inputs.expressions import SIGNS

_SUM, _PRODUCT, _FRACTION, _POWER, _ATOM = range(5)  # how tightly each binds
_WITH_SUBSCRIPT = re.compile(r"(\w)(\d+|max|min|[a-z])")
_BRACKETED = "<mrow><mo>(</mo>{}<mo>)</mo></mrow>"


def symbol(name: str) -> str:
    """A letter, a letter with a subscript, or words.

    >>> symbol("pmax")
    '<msub><mi>p</mi><mtext>max</mtext></msub>'
    """
    if name == "pi" or len(name) == 1:
        return f"<mi>{'π' if name == 'pi' else escape(name)}</mi>"
    if parts := _WITH_SUBSCRIPT.fullmatch(name):
        return f"<msub><mi>{parts[1]}</mi><mtext>{parts[2]}</mtext></msub>"
    return f"<mtext>{escape(re.sub('[._]', ' ', name))}</mtext>"


def _number(value: float) -> tuple[str, int]:
    digits, _, power = (
        f"{abs(value):.5g}".partition("e") if not 1e5 <= abs(value) < 1e7 else (f"{abs(value):.0f}", "", "")
    )
    written = f"<mn>{'−' * (value < 0)}{digits}</mn>"
    if power:
        written = (
            f"<mrow>{written}<mo>×</mo><msup><mn>10</mn><mn>{str(int(power)).replace('-', '−')}</mn></msup></mrow>"
        )
    return written, _SUM if value < 0 else _PRODUCT if power else _ATOM


class _Typesetter:
    """With `numbers`, each name gives way to its value."""

    def __init__(self, numbers: Mapping[str, float] | None) -> None:
        self.numbers = numbers

    def within(self, node: ast.expr, least: int = _SUM) -> str:
        written, binding = self._set(node)
        return written if binding >= least else _BRACKETED.format(written)

    def _set(self, node: ast.expr) -> tuple[str, int]:
        match node:
            case ast.Constant(float() | int() as value):
                return _number(value)
            case ast.Name() | ast.Attribute():
                name = ast.unparse(node)
                return _number(self.numbers[name]) if self.numbers and name in self.numbers else (symbol(name), _ATOM)
            case ast.UnaryOp(ast.USub(), operand):
                return f"<mrow><mo>−</mo>{self.within(operand, _PRODUCT)}</mrow>", _SUM
            case ast.BinOp(left, ast.Div(), right):
                return f"<mfrac>{self.within(left)}{self.within(right)}</mfrac>", _FRACTION
            case ast.BinOp(left, ast.Pow(), right):
                return f"<msup>{self.within(left, _ATOM)}{self.within(right)}</msup>", _POWER
            case ast.BinOp(left, ast.Mult(), right):
                return f"<mrow>{self.within(left, _PRODUCT)}<mo>·</mo>{self.within(right, _PRODUCT)}</mrow>", _PRODUCT
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                between = "+" if isinstance(sign, ast.Add) else "−"
                return f"<mrow>{self.within(left)}<mo>{between}</mo>{self.within(right, _PRODUCT)}</mrow>", _SUM
            case ast.Call(ast.Name(function), arguments):
                return self._call(function, arguments)
        raise SyntaxError

    def _call(self, function: str, arguments: list[ast.expr]) -> tuple[str, int]:
        if function == "hypot":
            squares = (f"<msup>{self.within(each, _ATOM)}<mn>2</mn></msup>" for each in arguments)
            return f"<msqrt>{'<mo>+</mo>'.join(squares)}</msqrt>", _POWER
        listed = "<mo>,</mo>".join(map(self.within, arguments))
        if function == "sqrt":
            return f"<msqrt>{listed}</msqrt>", _POWER
        if function == "abs":
            return f"<mrow><mo>|</mo>{listed}<mo>|</mo></mrow>", _ATOM
        return f"<mrow><mi>{escape(function)}</mi>{_BRACKETED.format(listed)}</mrow>", _POWER


def typeset(text: str, numbers: Mapping[str, float] | None = None) -> str:
    """What is no plain arithmetic, as a value with its unit, stays text."""
    try:
        return _Typesetter(numbers).within(ast.parse(text.translate(SIGNS).strip(), mode="eval").body)
    except (SyntaxError, ValueError, RecursionError):
        return f"<mtext>{escape(text)}</mtext>"
