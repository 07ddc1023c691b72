"""What the press fit's FE results mean, and the choice of a fit."""

from jointlab.studies.joints.press_fit.findings import charts, review

__all__ = ["charts", "review"]
