"""The press fit's FE model."""
