"""Looking after a clinic: opening, backing up, restoring, auditing and erasing, and the demo."""
