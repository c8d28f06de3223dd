"""Kinecog's own recording format, which is MCAP. See docs/formats.md."""
