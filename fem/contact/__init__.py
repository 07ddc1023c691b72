"""Bodies that touch: the mortar, their rigid motions, rough layers, and the solver for Coulomb friction."""
