"""Measures of the guided motor tasks: walking, rising, balance and agility."""
