"""From one state to the next: increments, Newton's method for plasticity, limit loads, heat and harmonics."""
