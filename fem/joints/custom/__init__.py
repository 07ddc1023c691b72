"""A custom model's case as an assembly."""
