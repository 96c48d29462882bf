"""Questions that take many runs: sweeps, optimising, uncertainty and calibration."""
