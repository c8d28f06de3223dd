"""Playing a recording back, and correcting its events."""
