"""The one place that states Kinecog's version; every result names it."""

__version__ = "0.1.0"
