"""Sources of live frames, and a folder for each sensor: its profile and its driver."""
