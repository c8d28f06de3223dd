"""Choosing a source, and setting the sensor and the sound up."""
