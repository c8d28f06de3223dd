"""The path of the dot game, and its lines from dot to dot."""
