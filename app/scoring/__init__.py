"""Which model answers which visit, and what a clinic can train models for."""
