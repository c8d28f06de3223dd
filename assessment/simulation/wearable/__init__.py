"""Simulated body-worn sensors."""
