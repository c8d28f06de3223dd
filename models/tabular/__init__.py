"""From a table of features to a calibrated risk model."""
