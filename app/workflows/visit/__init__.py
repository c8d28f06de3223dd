"""A stored visit: its results, scores, corrections, history and reports."""
