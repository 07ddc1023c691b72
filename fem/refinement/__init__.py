"""How fine the meshes are, and what a series of them says of a value and its error."""
