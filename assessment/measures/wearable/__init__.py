"""Measures of the tasks that are done with body-worn sensors."""
