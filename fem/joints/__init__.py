"""Each joint's FE model."""
