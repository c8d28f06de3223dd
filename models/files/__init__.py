"""A model on disk, its card, and the score that it gives."""
