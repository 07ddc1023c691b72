"""From solved states to readings: what each probe measures, and the envelope over states and corners."""
