"""The dual task in the window."""
