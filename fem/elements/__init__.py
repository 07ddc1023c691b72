"""One body by itself: weak forms, stiffness, the material laws, static condensation and nodal fields."""
