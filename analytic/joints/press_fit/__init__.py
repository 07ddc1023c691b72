"""The press fit's inputs and formulas."""
