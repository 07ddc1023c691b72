"""The shapes of a custom model's bodies, and the names of their edges."""
