"""Geometry, and its meshes with named boundaries. The only layer that uses gmsh and meshio."""
