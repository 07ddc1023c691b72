"""Tables, charts, stress fields and reports."""
