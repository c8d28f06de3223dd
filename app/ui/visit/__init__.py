"""One visit: its tasks, results, scores and report."""
