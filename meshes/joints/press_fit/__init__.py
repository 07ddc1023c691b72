"""The press fit's section, as the case's sizes or the user's own mesh give it."""
