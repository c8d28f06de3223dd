"""A simulated body, and the moves that a task strings together."""
