"""The settings of a custom model: an assembly written as a case file, with the user's own formulas."""
