"""Parts in three dimensions, on the same contact solver as the plane ones."""
