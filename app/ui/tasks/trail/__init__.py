"""The dot game in the window."""
