"""Training models, on a clinic's visits or on plain files, and passing them on."""
