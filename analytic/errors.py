"""The two failures that a user is told about: bad input, and a solve that did not finish."""

OUT_OF_MEMORY = "the machine ran out of memory; close other programs, or loosen the tolerance"


class InputError(ValueError):
    """Input that cannot be used. The message names the key, the value and the mend."""


class SolveError(RuntimeError):
    """Sound input for which no answer could be computed."""
