"""What a contact point does."""

OPEN, STICK, SLIP = range(3)
