"""The window's part for body-worn sensors."""
