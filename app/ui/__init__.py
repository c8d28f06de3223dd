"""The window. It shows and asks; the workflows decide."""
