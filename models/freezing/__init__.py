"""Freezing of gait from the features of half-second windows (after Shah et al. 2018)."""
