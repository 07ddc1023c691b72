"""The press fit's FE model."""

from jointlab.fem.joints.press_fit.readings import deck, solve

__all__ = ["deck", "solve"]
