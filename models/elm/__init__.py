"""Extreme learning machines: b-WELM, C-ELM, and the rivals that they are compared with."""
