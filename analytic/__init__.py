"""Each joint's inputs and closed forms, with materials, ISO 286 fits and threads."""
