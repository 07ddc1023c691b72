"""Shapes from the user's files: DXF and STEP drawings, and the outlines of gmsh and Abaqus meshes."""
