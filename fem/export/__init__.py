"""Input decks for other solvers."""
