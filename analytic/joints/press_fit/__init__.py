"""The press fit's inputs and formulas."""

from jointlab.analytic.joints.press_fit.formulas import Inputs, evaluate

__all__ = ["Inputs", "evaluate"]
