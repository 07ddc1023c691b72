"""Mesh files: the user's own in, and VTU out."""
