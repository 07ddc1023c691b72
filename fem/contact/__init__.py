"""Unilateral contact with Coulomb friction between condensed bodies, solved without a penalty.

Every point is open, sticks or slips. The solver guesses these states, solves the linear system that they
imply and corrects them. That is a semi-smooth Newton method on the equations of Alart and Curnier
(CMAME 92, 1991).
"""

from jointlab.fem.contact.newton import solve
from jointlab.fem.contact.problem import Contact, State, violation

__all__ = ["Contact", "State", "solve", "violation"]
