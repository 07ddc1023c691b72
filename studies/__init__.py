"""Formula against FE: single runs, sweeps, calibration and scripted studies. Draws nothing."""
