"""From clean motion to numbers: one module for each family of tasks."""
