"""Passes, turns and steps, found in clean motion."""
