"""Each joint's inputs and formulas."""
