"""Many cases at once, and short formulas that are fitted to them."""
